"""What every other package uses: arrays, errors, and finding plug-ins."""
