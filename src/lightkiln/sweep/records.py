"""A sweep's records. They live below this package, since `lineage` reads them too."""

from lightkiln.project.sweep_records import TABLE, Record, read_records, write_record

__all__ = ["TABLE", "Record", "read_records", "write_record"]
