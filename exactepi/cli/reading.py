"""The options that say how to read a network file. Each is an argument of `exactepi.network`."""

from exactepi.cli.declaring import flag, value

READING = {
    "columns": value("--columns", "NAMES", "The file's columns, as in time,source,target. Use - to skip one."),
    "header": flag("--header/--no-header", "Whether the file's first row is something other than an edge."),
    "layout": value("--layout", "LAYOUT", "edges or matrix."),
    "decimal": value("--decimal", "MARK", "The file's decimal mark: point or comma."),
    "encoding": value("--encoding", "NAME", "The file's encoding, as in cp1250."),
    "sheet": value("--sheet", "NAME", "The sheet of a workbook, or the file in a zip archive."),
    "repeats": value("--repeats", "RULE", "sum or max: the weight of a pair that is listed more than once."),
    "case": value("--case", "RULE", "keep or ignore the letter case of labels. Default: Bob and BOB are one."),
}
