"""The one reader of files: from bytes, however they were saved, to a table's typed rows."""
