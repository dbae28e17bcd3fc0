from orbitalshrink.cli import run

run()
