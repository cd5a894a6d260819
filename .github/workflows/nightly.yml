name: Nightly matrix

on:
  schedule:
    - cron: "23 4 * * *"
  workflow_dispatch:

permissions:
  contents: read

concurrency: nightly

jobs:
  plan:
    runs-on: ubuntu-latest
    outputs:
      matrix: ${{ steps.plan.outputs.matrix }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - name: Pin the newest releases, once for all shards
        run: node bin/convex-compat.js update
      - id: plan
        run: |
          matrix=$(node bin/convex-compat.js plan --profile full --shards 8 --format github)
          echo "matrix=$matrix" >> "$GITHUB_OUTPUT"
      - uses: actions/upload-artifact@v6
        with:
          name: lock
          path: matrix.lock.json

  run:
    needs: plan
    runs-on: ubuntu-latest
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix: ${{ fromJSON(needs.plan.outputs.matrix) }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v7
        with:
          name: lock
      - env:
          SHARD: ${{ matrix.shard }}
          INDEX: ${{ matrix.index }}
        run: >-
          node bin/convex-compat.js run --profile full --shard "$SHARD" --releases 'convex@>=1.31.0'
          --report "json=shard-$INDEX.json"
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: shard-${{ matrix.index }}
          path: shard-*.json

  # Third-party code runs here, so the job has no credentials.
  ecosystem:
    needs: plan
    runs-on: ubuntu-latest
    timeout-minutes: 90
    strategy:
      fail-fast: false
      matrix:
        index: [1, 2, 3, 4]
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v7
        with:
          name: lock
      - env:
          INDEX: ${{ matrix.index }}
        # A broken package is news for its page, and no failure of this repository.
        run: >-
          node bin/convex-compat.js run --profile ecosystem --shard "$INDEX/4"
          --report "json=dependents-$INDEX.json" || [ $? = 1 ]
      - if: ${{ !cancelled() }}
        uses: actions/upload-artifact@v6
        with:
          name: dependents-${{ matrix.index }}
          path: dependents-*.json

  report:
    needs: [plan, run, ecosystem]
    if: ${{ !cancelled() && needs.plan.result == 'success' }}
    runs-on: ubuntu-latest
    outputs:
      page: ${{ steps.page.outputs.artifact_id }}
      name: pages-${{ github.run_attempt }}
    steps:
      - uses: actions/checkout@v6
        with:
          persist-credentials: false
      - uses: actions/download-artifact@v7
        with:
          pattern: "{shard,dependents}-*"
          merge-multiple: true
      - run: >-
          node bin/convex-compat.js report shard-*.json
          --report html=site/index.html --report json=site/report.json --report "markdown=$GITHUB_STEP_SUMMARY"
      - if: ${{ !cancelled() }}
        run: >-
          node bin/convex-compat.js report dependents-*.json
          --report html=site/ecosystem.html --report json=site/ecosystem.json || [ $? = 1 ]
      # A failing matrix is published too: that is the news.
      - id: page
        if: ${{ !cancelled() && hashFiles('site/index.html') != '' }}
        uses: actions/upload-pages-artifact@v4
        with:
          # A rerun adds to the artifacts, and deploy-pages refuses two of one name.
          name: pages-${{ github.run_attempt }}
          path: site

  publish:
    needs: report
    if: ${{ !cancelled() && needs.report.outputs.page != '' }}
    runs-on: ubuntu-latest
    permissions:
      pages: write
      id-token: write
    environment:
      name: github-pages
      url: ${{ steps.deploy.outputs.page_url }}
    steps:
      - id: deploy
        uses: actions/deploy-pages@v4
        with:
          artifact_name: ${{ needs.report.outputs.name }}
