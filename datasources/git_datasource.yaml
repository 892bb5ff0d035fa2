identity:
  author: dify-community
  name: git_datasource
  label:
    en_US: Git Repository
    zh_Hans: Git 仓库
description:
  en_US: Lists a repository's text files for import, one document for each.
  zh_Hans: 列出仓库中的文本文件以供导入，每个文件对应一个文档。
parameters:
  - name: repo_url
    type: string
    required: true
    label:
      en_US: Repository URL
      zh_Hans: 仓库地址
    description:
      en_US: An HTTPS or SSH address, or a local path that the administrator has allowed.
      zh_Hans: HTTPS 或 SSH 地址，或管理员允许的本地路径。
  - name: branch
    type: string
    required: false
    default: main
    label:
      en_US: Branch
      zh_Hans: 分支
    description:
      en_US: A branch, tag or commit. Left empty, main if there is one, or else the default branch.
      zh_Hans: 分支、标签或提交。留空时使用 main；没有 main 则使用默认分支。
  - name: tag
    type: string
    required: false
    label:
      en_US: Tag range
      zh_Hans: 标签范围
    description:
      en_US: Reads the newest tag in a semver range, such as ^2, instead of the branch.
      zh_Hans: 读取语义化版本范围（如 ^2）内最新的标签，而不是分支。
  - name: subdir
    type: string
    required: false
    label:
      en_US: Folder
      zh_Hans: 子目录
    description:
      en_US: Only this folder, such as docs.
      zh_Hans: 仅导入此目录，如 docs。
  - name: extensions
    type: string
    required: false
    label:
      en_US: Extensions
      zh_Hans: 扩展名
    description:
      en_US: Only these extensions, such as md, txt.
      zh_Hans: 仅导入这些扩展名，如 md, txt。
  - name: include
    type: string
    required: false
    label:
      en_US: Include
      zh_Hans: 包含
    description:
      en_US: Only paths that match one of these globs, separated by commas.
      zh_Hans: 仅导入匹配这些通配符的路径，以逗号分隔。
  - name: exclude
    type: string
    required: false
    label:
      en_US: Exclude
      zh_Hans: 排除
    description:
      en_US: No paths that match one of these globs, separated by commas.
      zh_Hans: 排除匹配这些通配符的路径，以逗号分隔。
  - name: encoding
    type: string
    required: false
    label:
      en_US: Encoding
      zh_Hans: 编码
    description:
      en_US: The encoding of files that are not UTF-8, such as gbk. Left empty, they are skipped.
      zh_Hans: 非 UTF-8 文件的编码，如 gbk。留空则跳过这些文件。
  - name: sync_mode
    type: select
    required: false
    default: incremental
    label:
      en_US: Sync mode
      zh_Hans: 同步模式
    description:
      en_US: Every file, or those changed since the last run. A test run counts as a run.
      zh_Hans: 列出全部文件，或仅列出上次运行后变更的文件。测试运行也算一次运行。
    options:
      - value: incremental
        label:
          en_US: Changed files
          zh_Hans: 变更的文件
      - value: full
        label:
          en_US: Every file
          zh_Hans: 全部文件
  - name: oversize
    type: select
    required: false
    default: fail
    label:
      en_US: If the result is too large
      zh_Hans: 结果过大时
    description:
      en_US: Dify takes 5 MiB from a plugin at a time. With parts, each run lists the next part.
      zh_Hans: Dify 每次最多从插件接收 5 MiB。选择分批后，每次运行列出下一批。
    options:
      - value: fail
        label:
          en_US: Fail
          zh_Hans: 报错
      - value: parts
        label:
          en_US: Deliver in parts
          zh_Hans: 分批导入
output_schema:
  type: object
  required: [title, content, description, source_url]
  properties:
    title:
      type: string
      description: The file's path from the repository's root
    content:
      type: string
      description: The file's text
    description:
      type: string
      description: The repository and the branch
    source_url:
      type: string
      description: The file's identifier, git:<config_hash>:<path>
