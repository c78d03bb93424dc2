"""The options that commands of every model share. One that a single model has stands beside that model's commands."""

from dataclasses import replace

from exactepi.catalogue.descriptions import Grid, Kind, Option, Section


def explained(option: Option, help: str) -> Option:
    """The same option, with the help that fits one command."""
    return replace(option, help=help)


# For `Ranked.estimates`, where two commands give the same law.
SAME_LAW = {name: name for name in ("mean", "variance", "P")}


def parameter(name: str, help: str, *, interval: str | None = None, kind: Kind = Kind.FRACTION) -> Option:
    """A number that a model is given. It can be swept, and stands in a result's heading."""
    return Option(
        name,
        name.upper(),
        help,
        kind=kind,
        section=Section.MODEL,
        grid=Grid.NUMBERS,
        interval=interval,
        in_heading=True,
    )


N = parameter("n", "Number of agents, who all meet each other.", kind=Kind.PLAIN)
NETWORK = Option(
    "network",
    "FILE|NAME",
    "A file, or complete:N, star:N, path:N, cycle:N, bipartite:M,N, scale-free:N[,LINKS], karate, florentine.",
    kind=Kind.NETWORK,
    section=Section.MODEL,
    in_heading=True,
    reads="the network",
)
INFECTED = Option(
    "infected",
    "LABELS",
    "Infected at the start, as in 1,3 or all. Default: the first node.",
    kind=Kind.LABELS,
    section=Section.MODEL,
    in_heading=True,
)
AGENTS = Option(
    "agents",
    "FILE",
    "A table with a column `agent`, and one for each value that differs.",
    kind=Kind.AGENTS,
    section=Section.MODEL,
    in_heading=True,
    reads="the table of agents",
)

CLAIMS = Option(
    "claims",
    "FILE",
    "Judge this claim, in place of the paper's. May be repeated.",
    spelling="--claim",
    kind=Kind.CLAIMS,
    repeated=True,
    reads="a claim",
)
MINOR_CLAIMS = Option("all", None, "Also check the lemmas, the remarks and the steps of proofs.")
AS_PUBLISHED = Option("as_published", None, "Exit with 1 on an erratum too.")
SYMBOLIC = Option("symbolic", None, "Also give formulas.", grid=Grid.NEVER)

SAMPLES = Option("samples", "S", "Number of random runs. Default: 10000.", section=Section.SAMPLING, in_heading=True)
SEED = Option("seed", "SEED", "Seed for all that is random. Default: 0.", section=Section.SAMPLING, in_heading=True)
NETWORK_SEED = replace(SEED, help="Picks the network for scale-free:N. Default: 0.", section=Section.MODEL)
JOBS = Option("jobs", "N", "Processes to use on this machine. Default: 1.", kind=Kind.LOCAL, section=Section.SAMPLING)
SCHEDULER = Option(
    "scheduler", "ADDRESS", "Run on the Dask cluster at this address.", kind=Kind.LOCAL, section=Section.SAMPLING
)
WORKERS = (JOBS, SCHEDULER)
SAMPLING = (SAMPLES, SEED, *WORKERS)

TOLERANCE = Option(
    "tolerance",
    "WIDTH",
    "Width at which an enclosure is good enough. Default: 1e-9.",
    kind=Kind.FRACTION,
    section=Section.BUDGET,
)
TIMEOUT = Option("timeout", "SECONDS", "Time allowed. Default: 60.", kind=Kind.FRACTION, section=Section.BUDGET)
BUDGET = (TOLERANCE, TIMEOUT)

FORMAT = Option(
    "format",
    "FORMAT",
    "text, json, csv, latex or markdown. Default: text, or by -o's extension.",
    section=Section.OUTPUT,
)
DIGITS = Option("digits", "N", "Significant digits of decimals in text, LaTeX and Markdown.", section=Section.OUTPUT)
TABLE = Option(
    "table",
    "NAME",
    "Only this table of the result, in any format but JSON. A wrong name lists the right ones.",
    section=Section.OUTPUT,
)
WIDE = Option("wide", None, "CSV with one row for each point, and a column for each quantity.", section=Section.OUTPUT)
CURVES = Option(
    "curves",
    "NAME",
    "With two swept parameters, plot one curve for each value of this one, in place of a heat map.",
    section=Section.OUTPUT,
)
OUTPUT = Option("output", "FILE", "Write the result here.", spelling="-o --output", section=Section.OUTPUT, writes=True)
PLOT = Option("plot", "FILE", "Draw the result, as .png, .pdf or .svg.", section=Section.OUTPUT, writes=True)
# These are arguments of a result's `render` and of its `plot`, and not of the call that makes it.
RENDERING = (DIGITS, TABLE, WIDE)
PLOTTING = (CURVES,)


def _reading(name: str, metavar: str, help: str) -> Option:
    return Option(name, metavar, help, section=Section.READING)


# Each is an argument of `exactepi.network`.
READING = (
    _reading(
        "columns",
        "NAMES",
        "The columns, as in time,source,target (- skips one), or by the header's names. h1+m1,h2+m2 joins two "
        "columns into one label.",
    ),
    Option(
        "header",
        None,
        "Whether the file's first row is something other than an edge.",
        spelling="--header/--no-header",
        section=Section.READING,
    ),
    _reading("layout", "LAYOUT", "What a row is: edges, matrix, or adjacency (a node and its neighbours)."),
    _reading("decimal", "MARK", "The file's decimal mark: point or comma."),
    _reading("encoding", "NAME", "The file's encoding, as in cp1250."),
    _reading("sheet", "NAME", "The sheet of a workbook, the file in an archive, or the matrix in a DL file."),
    _reading("repeats", "RULE", "sum or max: the weight of a pair that is listed more than once."),
    _reading("case", "RULE", "keep or ignore the letter case of labels. Default: Bob and BOB are one."),
    _reading("weights", "NAME", "The column or attribute that holds the weights, or none to ignore them."),
    _reading("nobody", "IDS", "Ids that stand for no node, as in -1,-2. With none, every id is a node."),
    Option(
        "nodes",
        "FILE",
        "A table of the nodes, with their names and the isolated ones.",
        section=Section.READING,
        reads="the table of nodes",
    ),
)
