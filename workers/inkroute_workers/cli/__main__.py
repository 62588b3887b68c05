from inkroute_workers.cli.main import main

if __name__ == "__main__":
    main()
