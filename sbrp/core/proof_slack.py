"""How late a route may be before anything is proven from its lateness."""

from sbrp.core.clock import TIME_SLACK

PROOF_SLACK = 1.1 * TIME_SLACK
"""The validator's slack, and room for summing the same legs in another order."""
