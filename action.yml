name: Sync to a Dify knowledge base
description: Makes a Dify knowledge base a mirror of the checked-out commit.
branding:
  icon: book-open
  color: blue

inputs:
  dify-url:
    description: Dify's address.
    required: true
  dify-api-key:
    description: A knowledge API key. Keep it in a secret.
    required: true
  dataset:
    description: The knowledge base's name or id. A missing name is created.
  path:
    description: Where the repository is checked out.
    default: .
  name:
    description: Marks the source's documents. By default the repository's name.
  subdir:
    description: Only this folder.
  extensions:
    description: Only these extensions, such as md,mdx.
  include:
    description: Only paths that match these globs, one a line.
  exclude:
    description: No paths that match these globs, one a line.
  max-delete:
    description: How many documents may be deleted, as a count or a share.
  dry-run:
    description: With true, reports the plan and writes nothing.
  config:
    description: A dify-git.yaml. It takes the place of the inputs from dataset to exclude.

runs:
  using: composite
  steps:
    - name: Build dify-git
      shell: bash
      working-directory: ${{ github.action_path }}
      run: npm ci --include=dev --ignore-scripts --no-audit --no-fund && node scripts/build.mjs --quick
    - name: Sync
      shell: bash
      run: node "$GITHUB_ACTION_PATH/dist/cli/action.js"
      env:
        DIFY_URL: ${{ inputs.dify-url }}
        DIFY_API_KEY: ${{ inputs.dify-api-key }}
        INPUT_DATASET: ${{ inputs.dataset }}
        INPUT_PATH: ${{ inputs.path }}
        INPUT_NAME: ${{ inputs.name }}
        INPUT_SUBDIR: ${{ inputs.subdir }}
        INPUT_EXTENSIONS: ${{ inputs.extensions }}
        INPUT_INCLUDE: ${{ inputs.include }}
        INPUT_EXCLUDE: ${{ inputs.exclude }}
        INPUT_MAX_DELETE: ${{ inputs.max-delete }}
        INPUT_DRY_RUN: ${{ inputs.dry-run }}
        INPUT_CONFIG: ${{ inputs.config }}
