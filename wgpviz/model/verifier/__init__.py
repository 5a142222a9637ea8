"""Checks a result against the definitions. It shares no logic with any solver."""

from wgpviz.model.verifier.rules import Verdict, Violation, verify

__all__ = ["Verdict", "Violation", "verify"]
