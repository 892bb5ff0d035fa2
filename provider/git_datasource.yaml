identity:
  author: dify-community
  name: git_datasource
  label:
    en_US: Git Repository
    zh_Hans: Git 仓库
  description:
    en_US: Imports the text files of a Git repository.
    zh_Hans: 导入 Git 仓库中的文本文件。
  icon: icon.svg
provider_type: website_crawl
credentials_schema:
  - name: access_token
    type: secret-input
    required: false
    label:
      en_US: Access token
      zh_Hans: 访问令牌
    help:
      en_US: For private repositories over HTTPS. Read access is enough. For public ones, save this form empty.
      zh_Hans: 用于通过 HTTPS 访问私有仓库，只需读取权限。公开仓库可直接保存空表单。
  - name: username
    type: text-input
    required: false
    label:
      en_US: User name
      zh_Hans: 用户名
    help:
      en_US: Only for hosts that want a certain user name with the token.
      zh_Hans: 仅当主机要求令牌搭配特定用户名时填写。
  - name: ssh_private_key
    type: secret-input
    required: false
    label:
      en_US: SSH private key
      zh_Hans: SSH 私钥
    help:
      en_US: For SSH addresses. Paste the whole key. Its line breaks are restored.
      zh_Hans: 用于 SSH 地址。请粘贴完整私钥，换行会自动恢复。
  - name: ssh_passphrase
    type: secret-input
    required: false
    label:
      en_US: SSH passphrase
      zh_Hans: SSH 私钥密码
    help:
      en_US: Only if the key has one.
      zh_Hans: 仅当私钥设有密码时填写。
  - name: known_hosts
    type: text-input
    required: false
    label:
      en_US: Known hosts
      zh_Hans: 已知主机
    help:
      en_US: What ssh-keyscan prints for the host. Left empty, its key is remembered at first contact.
      zh_Hans: ssh-keyscan 对该主机的输出。留空则在首次连接时记住主机密钥。
  - name: ca_certificate
    type: text-input
    required: false
    label:
      en_US: CA certificate
      zh_Hans: CA 证书
    help:
      en_US: A private certificate authority, in PEM form.
      zh_Hans: 私有证书颁发机构的证书，PEM 格式。
  - name: repo_url
    type: text-input
    required: false
    label:
      en_US: Repository to test with
      zh_Hans: 用于测试的仓库
    help:
      en_US: When given, saving tests the secrets on it, and they are sent to its host alone.
      zh_Hans: 填写后，保存时会用它验证凭据，且凭据只会发送到该主机。
datasources:
  - datasources/git_datasource.yaml
