"""The papers' equations applied to a table of systems: benchmark, appraise and rank."""
