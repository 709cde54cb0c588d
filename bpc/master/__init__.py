"""The search trees over batches: SCIP's with pricing, and our own below the listed nodes."""
