name: convex-compat
description: Shows what a pull request breaks for the users of a Convex app or of a package.
branding:
  icon: grid
  color: orange

inputs:
  command:
    description: "`review` for an app or a package, `check` for an upgrade, or `diff`, which is the default if `tarball` is given."
    default: ""
  against:
    description: For `review`, a git ref or `npm:VERSION`. By default, the branch that the pull request is for.
    default: ""
  fail-on:
    description: "The mildest level that fails the job: error, warning or unproven."
    default: ""
  token:
    description: For `review`, the token that writes the comment. With none, there is only the job summary.
    default: ${{ github.token }}
  tarball:
    description: For `diff`, the candidate, as `npm pack` wrote it. Relative to the workspace.
    default: ""
  base-tarball:
    description: For `diff`, a tarball to compare with in place of `base`, such as the merge base's.
    default: ""
  accept:
    description: For `review` and `diff`, the file of intended changes. It need not exist.
    default: ""
  path:
    description: For `review`, the app, the package or the monorepo. For `check`, the project.
    default: .
  with:
    description: For `check`, the upgrades, one on each line. With none, the project is checked as it is.
    default: convex@latest
  package:
    description: For `diff`, the candidate's package name.
    default: convex
  base:
    description: For `diff`, the version, range or tag to compare with.
    default: latest
  profile:
    description: For `review` and `diff`, the part of the matrix to run, such as `pr` or `ecosystem`.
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
      name: Name the command, the cache and the folders
      shell: bash
      env:
        INPUTS: ${{ toJSON(inputs) }}
        COMMAND: ${{ inputs.command }}
        TARBALLS: ${{ inputs.tarball }}${{ inputs.base-tarball }}
      run: |
        if [ -z "$COMMAND" ] && [ -n "$TARBALLS" ]; then COMMAND="diff"; fi
        case "${COMMAND:=review}" in
          review | diff | check) echo "command=$COMMAND" >> "$GITHUB_OUTPUT" ;;
          *) echo "::error::Set the input command to review, diff or check." && exit 2 ;;
        esac
        if [ "$COMMAND" = review ] && [ "$GITHUB_EVENT_NAME" = pull_request_target ]; then
          echo "::error::review runs the pull request's build. Start it on pull_request, not on pull_request_target."
          exit 2
        fi
        # The merge base needs history. A checkout that lacks it is left as it is.
        if [ "$COMMAND" = review ] && [ "$(git rev-parse --is-shallow-repository 2> /dev/null)" != false ]; then
          echo "checkout=.convex-compat-checkout" >> "$GITHUB_OUTPUT"
        fi
        cd "$GITHUB_ACTION_PATH"
        # The token is new in every job.
        echo "key=$({ grep -v '^ *"token":' <<< "$INPUTS"; cat matrix.json matrix.lock.json package-lock.json; } | git hash-object --stdin)" >> "$GITHUB_OUTPUT"
        echo "day=$(date -u +%F)" >> "$GITHUB_OUTPUT"
        echo "reports=$(mktemp -d "$RUNNER_TEMP/convex-compat-reports.XXXXXX")" >> "$GITHUB_OUTPUT"

    - name: Check out the history
      if: ${{ steps.prepare.outputs.checkout }}
      uses: actions/checkout@v6
      with:
        path: ${{ steps.prepare.outputs.checkout }}
        fetch-depth: 0
        persist-credentials: false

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
        COMMAND: ${{ steps.prepare.outputs.command }}
        CHECKOUT: ${{ steps.prepare.outputs.checkout }}
        AGAINST: ${{ inputs.against }}
        QUEUED_ON: ${{ github.event.merge_group.base_sha }}
        PUSHED_ON: ${{ github.ref_name == github.event.repository.default_branch && github.event.before || '' }}
        DEFAULT_BRANCH: ${{ github.event.repository.default_branch }}
        FAIL_ON: ${{ inputs.fail-on }}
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
        if [ "$COMMAND" = review ]; then
          cd "${CHECKOUT:-.}"
          against="${AGAINST:-${QUEUED_ON:-${PUSHED_ON:-origin/${GITHUB_BASE_REF:-$DEFAULT_BRANCH}}}}"
          arguments=(review "$PROJECT" "--against=$against" "--profile=$PROFILE" "--budget=$BUDGET")
        elif [ "$COMMAND" = check ]; then
          arguments=(check "$PROJECT")
          while IFS= read -r line; do
            # --peer-range chooses the releases of convex itself.
            if [[ "$line" = convex@* ]] && grep -qx -- --peer-range <<< "$ARGUMENTS"; then continue; fi
            if [ -n "$line" ]; then arguments+=("--with=$line"); fi
          done <<< "$WITH"
          if [ ${#arguments[@]} = 2 ]; then arguments+=(--profile=project); fi
        elif [ -n "$TARBALL" ]; then
          if [ -n "$BASE_TARBALL" ]; then BASE="file:$BASE_TARBALL"; fi
          arguments=(
            diff "--config=$GITHUB_ACTION_PATH/matrix.json" "--profile=$PROFILE" "--budget=$BUDGET"
            "--base=$PACKAGE@$BASE" "--head=$PACKAGE@file:$TARBALL"
          )
        else
          echo "::error::diff needs the input tarball."
          exit 2
        fi
        if [ "$COMMAND" != check ] && [ -f "$ACCEPT" ]; then arguments+=("--accept=$ACCEPT"); fi
        if [ -n "$FAIL_ON" ]; then arguments+=("--fail-on=$FAIL_ON"); fi
        arguments+=(
          "--report=json=$REPORTS/report.json"
          "--report=markdown=$REPORTS/report.md" "--report=junit=$REPORTS/junit.xml"
          "--report=github=$REPORTS/annotations.txt"
        )
        if ! grep -qxE -- '--peer-range|--cost' <<< "$ARGUMENTS"; then arguments+=("--report=html=$REPORTS/report.html"); fi
        while IFS= read -r line; do
          if [ -n "$line" ]; then arguments+=("$line"); fi
        done <<< "$ARGUMENTS"
        node "$GITHUB_ACTION_PATH/bin/convex-compat.js" "${arguments[@]}"

    - name: Write the job summary, the annotations and the comment
      if: ${{ !cancelled() }}
      shell: bash
      env:
        REPORTS: ${{ steps.prepare.outputs.reports }}
        COMMAND: ${{ steps.prepare.outputs.command }}
        COMMENT_NAME: ${{ inputs.artifact-name }}
        COMMENT_TOKEN: ${{ inputs.token }}
      run: |
        summary="$REPORTS/report.md"
        if [ -f "$summary" ]; then
          cat "$REPORTS/annotations.txt"
        else
          summary="$(mktemp "$RUNNER_TEMP/convex-compat-summary.XXXXXX")"
          echo "## ❌ convex-compat could not start. The log says why." > "$summary"
        fi
        cat "$summary" >> "$GITHUB_STEP_SUMMARY"
        if [ "$COMMAND" = review ]; then node "$GITHUB_ACTION_PATH/bin/lib/comment.js" "$summary"; fi

    - name: Upload the reports
      if: ${{ !cancelled() && steps.prepare.outputs.reports }}
      uses: actions/upload-artifact@v6
      with:
        name: ${{ inputs.artifact-name }}
        path: ${{ steps.prepare.outputs.reports }}
        if-no-files-found: ignore

    # A separate step, because the combined action saves nothing after a regression.
    - name: Save installs
      if: ${{ !cancelled() && steps.cache.outcome == 'success' && steps.cache.outputs.cache-hit != 'true' }}
      uses: actions/cache/save@v5
      with:
        path: ${{ runner.temp }}/convex-compat
        key: ${{ steps.cache.outputs.cache-primary-key }}
