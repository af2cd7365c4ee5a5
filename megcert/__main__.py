from megcert.cli.main import run

run()
