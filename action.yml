name: convex-compat
description: Shows what a candidate build of convex, or of a library on it, does to users' types.
branding:
  icon: grid
  color: orange

inputs:
  tarball:
    description: The candidate, as `npm pack` wrote it. Relative to the workspace.
    required: true
  package:
    description: The candidate's package name.
    default: convex
  base:
    description: The version, range or tag to compare with.
    default: latest
  profile:
    description: The part of the matrix to run.
    default: pr
  budget:
    description: By how many percent a fixture's type instantiations may grow.
    default: "20"
  arguments:
    description: More arguments for `convex-compat diff`, one on each line.
    default: ""
  artifact-name:
    description: The name of the uploaded reports. It must be unique within a workflow run.
    default: convex-compat

outputs:
  reports:
    description: The folder with report.html, report.json, report.md and junit.xml.
    value: ${{ steps.prepare.outputs.reports }}

runs:
  using: composite
  steps:
    - id: prepare
      name: Name the cache and the reports folder
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        echo "key=$(cat matrix.json matrix.lock.json package-lock.json | git hash-object --stdin)" >> "$GITHUB_OUTPUT"
        echo "reports=$(mktemp -d "$RUNNER_TEMP/convex-compat-reports.XXXXXX")" >> "$GITHUB_OUTPUT"

    - id: cache
      name: Restore installs
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/convex-compat
        key: convex-compat-${{ runner.os }}-${{ runner.arch }}-${{ inputs.profile }}-${{ steps.prepare.outputs.key }}

    - name: Compare the candidate with the base
      shell: bash
      env:
        CONVEX_COMPAT_CACHE: ${{ runner.temp }}/convex-compat
        REPORTS: ${{ steps.prepare.outputs.reports }}
        TARBALL: ${{ inputs.tarball }}
        PACKAGE: ${{ inputs.package }}
        BASE: ${{ inputs.base }}
        PROFILE: ${{ inputs.profile }}
        BUDGET: ${{ inputs.budget }}
        ARGUMENTS: ${{ inputs.arguments }}
      run: |
        arguments=(
          "--config=$GITHUB_ACTION_PATH/matrix.json" "--profile=$PROFILE" "--budget=$BUDGET"
          "--base=$PACKAGE@$BASE" "--head=$PACKAGE@file:$TARBALL"
          "--report=json=$REPORTS/report.json" "--report=html=$REPORTS/report.html"
          "--report=markdown=$REPORTS/report.md" "--report=junit=$REPORTS/junit.xml"
          "--report=github=$REPORTS/annotations.txt"
        )
        while IFS= read -r line; do
          if [ -n "$line" ]; then arguments+=("$line"); fi
        done <<< "$ARGUMENTS"
        node "$GITHUB_ACTION_PATH/bin/convex-compat.js" diff "${arguments[@]}"

    - name: Write the job summary and annotations
      if: ${{ !cancelled() }}
      shell: bash
      env:
        REPORTS: ${{ steps.prepare.outputs.reports }}
      run: |
        if [ -f "$REPORTS/report.md" ]; then
          cat "$REPORTS/report.md" >> "$GITHUB_STEP_SUMMARY"
          cat "$REPORTS/annotations.txt"
        else
          echo "## ❌ convex-compat could not start. The log says why." >> "$GITHUB_STEP_SUMMARY"
        fi

    - name: Upload the reports
      if: ${{ !cancelled() }}
      uses: actions/upload-artifact@v6
      with:
        name: ${{ inputs.artifact-name }}
        path: ${{ steps.prepare.outputs.reports }}
        if-no-files-found: ignore

    # A separate step, because the combined action saves nothing after a regression.
    - name: Save installs
      if: ${{ !cancelled() && steps.cache.outputs.cache-hit != 'true' }}
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/convex-compat
        key: ${{ steps.cache.outputs.cache-primary-key }}
