"""The master problem over batches, and the only place that touches SCIP's plug-in API."""
