# yaml-language-server: $schema=../dify-git.schema.json
dify:
  url: ${DIFY_URL}
  api_key: ${DIFY_API_KEY}
sources:
  handbook:
    repo: https://git.example/acme/handbook.git
    dataset: Handbook
    subdir: docs
    extensions: md,mdx
    schedule: 5m
    webhook_secret: ${HANDBOOK_HOOK:-}
