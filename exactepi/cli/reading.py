"""The options that say how to read a network file. Each is an argument of `exactepi.network`."""

from exactepi.cli.declaring import flag, value

READING = {
    "columns": value("--columns", "NAMES", "The file's columns, as in time,source,target. Use - to skip one."),
    "header": flag("--header/--no-header", "Whether the file's first row is something other than an edge."),
    "layout": value("--layout", "LAYOUT", "What a row is: edges, matrix, or adjacency (a node and its neighbours)."),
    "decimal": value("--decimal", "MARK", "The file's decimal mark: point or comma."),
    "encoding": value("--encoding", "NAME", "The file's encoding, as in cp1250."),
    "sheet": value("--sheet", "NAME", "The sheet of a workbook, the file in an archive, or the matrix in a DL file."),
    "repeats": value("--repeats", "RULE", "sum or max: the weight of a pair that is listed more than once."),
    "case": value("--case", "RULE", "keep or ignore the letter case of labels. Default: Bob and BOB are one."),
    "weights": value("--weights", "NAME", "The column or attribute that holds the weights, or none to ignore them."),
    "nobody": value("--nobody", "IDS", "Ids that stand for no node, as in -1,-2. With none, every id is a node."),
    "nodes": value("--nodes", "FILE", "A table of the nodes, with their names and the isolated ones."),
}
