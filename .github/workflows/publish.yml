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
      url: ${{ steps.pages.outputs.base_url }}
    steps:
      - uses: actions/checkout@v7
        with:
          persist-credentials: false
      - uses: actions/setup-python@v6
        with:
          python-version: "3.12"
      - run: pip install .
      - run: python tools/fetch_python.py fetched
      - id: pages
        uses: actions/configure-pages@v6
      - name: Publish over the last edition
        env:
          GH_TOKEN: ${{ github.token }}
          BASE_URL: ${{ steps.pages.outputs.base_url }}
          RULES: ${{ vars.ROLLCAL_RULES }}
          ALLOW_LESS: ${{ inputs.allow_less && '--allow-less' || '' }}
        run: |
          gh auth setup-git
          python tools/publish_pages.py "$GITHUB_SERVER_URL/$GITHUB_REPOSITORY.git" site \
            --base-url "$BASE_URL" --rules "$RULES" --runtime fetched/runtime \
            ${ALLOW_LESS:+"$ALLOW_LESS"}
          echo "EDITION=$(git -C site rev-parse HEAD)" >> "$GITHUB_ENV"
      # A push made with the workflow's own token starts no Pages build, so it is deployed here.
      - id: artifact
        uses: actions/upload-pages-artifact@v5
        with:
          path: site
      # Pages knows a deployment by a commit, and may skip one that it has seen. actions/deploy-pages
      # always names this branch's, which seldom changes, so today's edition is named instead.
      - name: Deploy
        uses: actions/github-script@v8
        env:
          ARTIFACT: ${{ steps.artifact.outputs.artifact_id }}
        with:
          script: |
            const path = `/repos/${process.env.GITHUB_REPOSITORY}/pages/deployments`;
            await github.request(`POST ${path}`, {
              artifact_id: Number(process.env.ARTIFACT),
              pages_build_version: process.env.EDITION,
              oidc_token: await core.getIDToken(),
            });
            for (let tries = 0; tries < 120; tries++) {
              await new Promise((resolve) => setTimeout(resolve, 5000));
              // Pages may not know the deployment yet, or fail to answer: ask again.
              const { data } = await github.request(`GET ${path}/${process.env.EDITION}`).catch((error) => {
                core.warning(`No answer from Pages: ${error.message}`);
                return { data: {} };
              });
              if (data.status === "succeed") return;
              if (/failed|cancelled|lost/.test(data.status)) throw new Error(`Pages: ${data.status}`);
            }
            // A deployment that is left pending would block the next one.
            await github.request(`POST ${path}/${process.env.EDITION}/cancel`).catch((error) => {
              core.warning(`Could not cancel: ${error.message}`);
            });
            throw new Error("Pages did not finish in ten minutes.");
