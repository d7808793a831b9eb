from gnerc.cli import main

main()
