version: 0.1.0
type: plugin
author: dify-community
name: git_datasource
label:
  en_US: Git Repository
  zh_Hans: Git 仓库
description:
  en_US: Imports the text files of any Git repository into a knowledge base, over HTTPS or SSH.
  zh_Hans: 通过 HTTPS 或 SSH，将任意 Git 仓库中的文本文件导入知识库。
icon: icon.svg
tags:
  - rag
privacy: PRIVACY.md
created_at: "2026-12-21T00:00:00Z"
resource:
  memory: 536870912
  permission:
    storage:
      enabled: true
      size: 16777216
plugins:
  datasources:
    - provider/git_datasource.yaml
meta:
  version: 0.0.1
  minimum_dify_version: 1.11.1
  arch:
    - amd64
    - arm64
  # Dify starts only Python. main.py hands over to Node.
  runner:
    language: python
    version: "3.12"
    entrypoint: main
