"""The HTML report of a run or a replay: one page that needs no network."""
