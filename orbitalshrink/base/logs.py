"""The logger that several packages write to."""

import logging

details = logging.getLogger("orbitalshrink.details")  # The lines that `--verbose` adds.
