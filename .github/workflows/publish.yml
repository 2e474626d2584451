# Republishes the calendar to GitHub Pages every day. docs/hosting.md has the steps.
name: Publish

on:
  schedule:
    - cron: "10 15 * * *" # 00:10 in Tokyo
  workflow_dispatch:
    inputs:
      allow_less:
        description: Publish even if many coming events are cancelled, or the record is gone
        type: boolean
        default: false

permissions:
  contents: write
  pages: write
  id-token: write

concurrency:
  group: publish
  cancel-in-progress: false

jobs:
  publish:
    runs-on: ubuntu-latest
    timeout-minutes: 15
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - uses: actions/checkout@v4
        with:
          persist-credentials: false
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - run: pip install .
      - id: pages
        uses: actions/configure-pages@v5
      - name: Publish over the last edition
        env:
          GH_TOKEN: ${{ github.token }}
          BASE_URL: ${{ steps.pages.outputs.base_url }}
          RULES: ${{ vars.ROLLCAL_RULES }}
          ALLOW_LESS: ${{ inputs.allow_less && '--allow-less' || '' }}
        run: |
          gh auth setup-git
          python tools/publish_pages.py "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git" site \
            --base-url "$BASE_URL" --rules "$RULES" ${ALLOW_LESS:+"$ALLOW_LESS"}
      # A push made with the workflow's own token starts no Pages build, so it is deployed here.
      - uses: actions/upload-pages-artifact@v3
        with:
          path: site
      - id: deploy
        uses: actions/deploy-pages@v4
