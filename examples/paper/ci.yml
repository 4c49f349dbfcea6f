name: Replication
on: [push, pull_request]
jobs:
  check:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v6
      # Set the repository variable TOWNSEND_GIT to the URL that you cloned townsend from.
      - run: cargo install --locked --git "${{ vars.TOWNSEND_GIT }}" townsend
      # Your own code, in any language. It writes its tables into output/.
      - run: make
      - run: townsend check paper.tex output/ --format markdown >> "$GITHUB_STEP_SUMMARY"
