from pathlib import Path

ROOT = Path(__file__).parents[2]
FIXTURES = ROOT / "tests" / "fixtures"  # one file of each version of our own formats
SAMPLES = ROOT / "tests" / "instances" / "data"  # small files in other people's formats
SHARED = ROOT.parent / "shared" / "data"  # the public benchmarks; tests skip without them
