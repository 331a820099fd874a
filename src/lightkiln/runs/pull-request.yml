# Bakes the levels that a pull request changed, and posts what that did to the light.
name: @NAME@
on: pull_request

permissions:
  contents: read
  pull-requests: write

concurrency:
  group: ${{ github.workflow }}-${{ github.ref }}
  cancel-in-progress: true

jobs:
  light:
    runs-on: ubuntu-latest
    defaults:
      run:
        shell: bash
        working-directory: @FOLDER@
    env:
      # The credentials of your DVC remote go here, from the repository's secrets. For S3:
      # AWS_ACCESS_KEY_ID: ${{ secrets.AWS_ACCESS_KEY_ID }}
      # AWS_SECRET_ACCESS_KEY: ${{ secrets.AWS_SECRET_ACCESS_KEY }}
      LIGHTKILN_SOURCE: @SOURCE@
      DVC_NO_ANALYTICS: "1"
    steps:
      # HEAD is now the pull request merged into its base, and HEAD^1 is that base.
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
          lfs: true
      - uses: actions/setup-python@v5
        with:
          python-version: "3.11"
      - name: Install lightkiln
        working-directory: .
        # The same versions as the team's, or every level is baked again.
        # Add your remote's plug-in too, such as dvc-s3.
        run: pip install "$LIGHTKILN_SOURCE" @PINS@

      - name: Fetch the recorded results
        run: dvc pull --allow-missing || echo "What could not be fetched is baked again."
      - name: Bake what changed
        run: lightkiln repro
      - name: Compare the light
        run: lightkiln diff HEAD^1 workspace --markdown --html "$RUNNER_TEMP/diff.html"@GATE@ > "$RUNNER_TEMP/diff.md"
      - name: Post the comparison
        if: ${{ !cancelled() }}
        env:
          GH_TOKEN: ${{ github.token }}
          NUMBER: ${{ github.event.pull_request.number }}
        # A pull request from a fork may not comment, so the run's summary has it too.
        run: |
          if [ -s "$RUNNER_TEMP/diff.md" ]; then
            cat "$RUNNER_TEMP/diff.md" >> "$GITHUB_STEP_SUMMARY"
            gh pr comment "$NUMBER" --body-file "$RUNNER_TEMP/diff.md" || echo "Could not comment."
          fi
      - uses: actions/upload-artifact@v4
        if: ${{ !cancelled() }}
        with:
          name: light
          path: ${{ runner.temp }}/diff.html
          if-no-files-found: ignore
