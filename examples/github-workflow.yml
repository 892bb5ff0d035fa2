# Save as .github/workflows/dify.yml.
name: Sync to Dify
on:
  push:
    branches: [main]
# Runners share no lock, so runs must take turns here.
concurrency: dify-git
permissions:
  contents: read
jobs:
  sync:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: OWNER/dify-git@main # wherever you keep dify-git
        with:
          dify-url: ${{ vars.DIFY_URL }}
          dify-api-key: ${{ secrets.DIFY_API_KEY }}
          dataset: Handbook
          subdir: docs
