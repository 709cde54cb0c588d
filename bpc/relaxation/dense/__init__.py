"""The master's LP over a pool of batches, without SCIP: for dives, trials and listed nodes."""
