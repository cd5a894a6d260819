name: convex-compat
description: Shows what a build of convex breaks, or whether a Convex project survives an upgrade.
branding:
  icon: grid
  color: orange

inputs:
  command:
    description: "`diff` for a candidate, or `check` for a project."
    default: diff
  tarball:
    description: For `diff`, the candidate, as `npm pack` wrote it. Relative to the workspace.
    default: ""
  base-tarball:
    description: For `diff`, a tarball to compare with in place of `base`, such as the merge base's.
    default: ""
  accept:
    description: For `diff`, the file of intended changes. It need not exist.
    default: ""
  path:
    description: For `check`, the project.
    default: .
  with:
    description: For `check`, the upgrades, one on each line. With none, the project is checked as it is.
    default: convex@latest
  package:
    description: The candidate's package name.
    default: convex
  base:
    description: The version, range or tag to compare with.
    default: latest
  profile:
    description: For `diff`, the part of the matrix to run, such as `pr` or `ecosystem`.
    default: pr
  budget:
    description: By how many percent a fixture's type instantiations may grow.
    default: "20"
  arguments:
    description: More arguments for the command, one on each line.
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
      env:
        INPUTS: ${{ toJSON(inputs) }}
      run: |
        cd "$GITHUB_ACTION_PATH"
        echo "key=$({ echo "$INPUTS"; cat matrix.json matrix.lock.json package-lock.json; } | git hash-object --stdin)" >> "$GITHUB_OUTPUT"
        echo "day=$(date -u +%F)" >> "$GITHUB_OUTPUT"
        echo "reports=$(mktemp -d "$RUNNER_TEMP/convex-compat-reports.XXXXXX")" >> "$GITHUB_OUTPUT"

    - id: cache
      name: Restore installs
      uses: actions/cache/restore@v5
      with:
        path: ${{ runner.temp }}/convex-compat
        # A cache is saved once for its key, and the base moves. So each day starts from the last and saves its own.
        key: convex-compat-${{ runner.os }}-${{ runner.arch }}-${{ steps.prepare.outputs.key }}-${{ steps.prepare.outputs.day }}
        restore-keys: convex-compat-${{ runner.os }}-${{ runner.arch }}-${{ steps.prepare.outputs.key }}-

    - name: Run convex-compat
      shell: bash
      env:
        CONVEX_COMPAT_CACHE: ${{ runner.temp }}/convex-compat
        REPORTS: ${{ steps.prepare.outputs.reports }}
        COMMAND: ${{ inputs.command }}
        BASE_TARBALL: ${{ inputs.base-tarball }}
        ACCEPT: ${{ inputs.accept }}
        PROJECT: ${{ inputs.path }}
        WITH: ${{ inputs.with }}
        TARBALL: ${{ inputs.tarball }}
        PACKAGE: ${{ inputs.package }}
        BASE: ${{ inputs.base }}
        PROFILE: ${{ inputs.profile }}
        BUDGET: ${{ inputs.budget }}
        ARGUMENTS: ${{ inputs.arguments }}
      run: |
        if [ "$COMMAND" = check ]; then
          arguments=(check "$PROJECT")
          while IFS= read -r line; do
            if [ -n "$line" ]; then arguments+=("--with=$line"); fi
          done <<< "$WITH"
          if [ ${#arguments[@]} = 2 ]; then arguments+=(--profile=project); fi
        elif [ "$COMMAND" = diff ] && [ -n "$TARBALL" ]; then
          if [ -n "$BASE_TARBALL" ]; then BASE="file:$BASE_TARBALL"; fi
          arguments=(
            diff "--config=$GITHUB_ACTION_PATH/matrix.json" "--profile=$PROFILE" "--budget=$BUDGET"
            "--base=$PACKAGE@$BASE" "--head=$PACKAGE@file:$TARBALL"
          )
          if [ -f "$ACCEPT" ]; then arguments+=("--accept=$ACCEPT"); fi
        else
          echo "::error::Give the input tarball, or set the input command to check."
          exit 2
        fi
        arguments+=(
          "--report=json=$REPORTS/report.json" "--report=html=$REPORTS/report.html"
          "--report=markdown=$REPORTS/report.md" "--report=junit=$REPORTS/junit.xml"
          "--report=github=$REPORTS/annotations.txt"
        )
        while IFS= read -r line; do
          if [ -n "$line" ]; then arguments+=("$line"); fi
        done <<< "$ARGUMENTS"
        node "$GITHUB_ACTION_PATH/bin/convex-compat.js" "${arguments[@]}"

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
