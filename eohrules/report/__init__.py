"""What reports share: the page frame, charts, typeset formulas, and the pages that describe a ruleset."""
