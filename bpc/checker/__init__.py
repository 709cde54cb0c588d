"""The parts of `bpc.check`. Nothing that makes a plan shares them."""
