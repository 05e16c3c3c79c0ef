"""The North Pacific's tiers below Tier 1, for groundfish and for crab."""
