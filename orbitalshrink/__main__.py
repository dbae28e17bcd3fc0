from orbitalshrink.cli.main import run

run()
