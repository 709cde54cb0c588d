"""Seeded random instances, and the benchmark suites made of them."""

from instances.generators.recipe import generate
from instances.generators.storage import STORAGE_POLICIES
from instances.generators.suites import SUITES, suite

__all__ = ["STORAGE_POLICIES", "SUITES", "generate", "suite"]
