"""Each benchmark runs eohrules beside a peer, or beside itself at another size, and yields ratios."""
