"""Models that split items into blocks: a block's cost as a function of its set, and the searches on such sets."""
