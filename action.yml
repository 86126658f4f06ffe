name: cfgkat
description: Proves that the commits of a pull request keep the behaviour of C code, and reports in the job's summary.
inputs:
  grep:
    description: Check only the commits whose message matches this pattern, such as "no functional change".
    default: ""
  each:
    description: '"true" checks each commit against its parent. "false" checks the pull request as one change.'
    default: "true"
  args:
    description: More flags for cfgkat git, with spaces or line breaks between them. Quotes have no meaning here.
    default: ""
  fail-on:
    description: '"unknown" fails the job unless all is proved, "different" lets an unknown pass, and "error" only reports.'
    default: unknown
  base:
    description: The commit that the change starts from.
    default: ${{ github.event.pull_request.base.sha }}
  head:
    description: The last commit of the change.
    default: ${{ github.event.pull_request.head.sha }}
outputs:
  exit-code:
    description: 0 if all is proved, 1 for a difference, 2 for an error, 3 for an unknown.
    value: ${{ steps.check.outputs.exit-code }}
  report:
    description: The path of the report in Markdown, for a later step to post as a comment.
    value: ${{ steps.check.outputs.report }}
runs:
  using: composite
  steps:
    - name: Build cfgkat
      shell: bash
      run: |
        cd "$GITHUB_ACTION_PATH"
        [ -f dist/cfgkat.js ] || npm ci --include=dev --no-audit --no-fund
    - name: Check the change
      id: check
      shell: bash
      # The inputs reach the script as variables, so that none is read as shell code.
      env:
        GREP: ${{ inputs.grep }}
        EACH: ${{ inputs.each }}
        ARGS: ${{ inputs.args }}
        FAIL_ON: ${{ inputs.fail-on }}
        BASE: ${{ inputs.base }}
        TIP: ${{ inputs.head }}
      run: |
        refuse() { echo "::error title=cfgkat::$1"; exit 2; }
        case "$FAIL_ON" in
          unknown) passing=" 0 " ;;
          different) passing=" 0 3 " ;;
          error) passing=" 0 1 3 " ;;
          *) refuse "fail-on must be unknown, different or error" ;;
        esac
        case "$EACH:$GREP" in
          true:*) change=(--each "$BASE..$TIP" ${GREP:+"--grep=$GREP"}) ;;
          false:) change=("$BASE...$TIP") ;;
          false:*) refuse "grep chooses commits, so it needs each: true" ;;
          *) refuse "each must be true or false" ;;
        esac
        [ -n "$BASE" ] && [ -n "$TIP" ] || refuse "outside a pull request, give the inputs base and head"
        git merge-base -- "$BASE" "$TIP" > /dev/null ||
          refuse "the checkout lacks the history of the change; give actions/checkout fetch-depth: 0"
        read -rd '' -a flags <<< "$ARGS" || true
        report="$(mktemp -d "$RUNNER_TEMP/cfgkat-XXXXXX")/report.md"
        status=0
        node "$GITHUB_ACTION_PATH/dist/cfgkat.js" git "${change[@]}" --allow-empty --format markdown -o "$report" \
          "${flags[@]}" || status=$?
        echo "exit-code=$status" >> "$GITHUB_OUTPUT"
        # Node itself exits 1 where it cannot start the command, and that must not pass for a difference.
        [ -f "$report" ] || refuse "cfgkat wrote no report"
        echo "report=$report" >> "$GITHUB_OUTPUT"
        cat "$report" >> "$GITHUB_STEP_SUMMARY"
        [[ "$passing" == *" $status "* ]] || exit "$status"
