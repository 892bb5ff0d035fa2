# Add to .gitlab-ci.yml. Define DIFY_URL, a masked DIFY_API_KEY, and PACKAGE_URL (dify-git's own clone address)
# under Settings > CI/CD > Variables.
sync-to-dify:
  image: node:20
  rules:
    - if: $CI_COMMIT_BRANCH == $CI_DEFAULT_BRANCH
  # Runners share no lock, so runs must take turns here.
  resource_group: dify-git
  script:
    - npm install --prefix /tmp/tools "git+$PACKAGE_URL"
    - git checkout --quiet -B "$CI_COMMIT_BRANCH"
    - /tmp/tools/node_modules/.bin/dify-git sync . --branch HEAD --host-type gitlab --dataset Handbook --subdir docs
