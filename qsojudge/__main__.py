from qsojudge.cli import main

main()
