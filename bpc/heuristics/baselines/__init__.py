"""The classic ways to batch, one per file, to measure the joint plan against."""
