# The sidecar, beside a Dify that runs from its own compose file.
services:
  dify-git:
    build: ..
    restart: unless-stopped
    environment:
      DIFY_URL: http://api:5001
      DIFY_API_KEY: ${DIFY_API_KEY:?a knowledge API key}
      DIFY_GIT_API_TOKEN: ${DIFY_GIT_API_TOKEN:?a long random text}
      DIFY_GIT_TOKEN: ${DIFY_GIT_TOKEN:-}
      HANDBOOK_HOOK: ${HANDBOOK_HOOK:-}
    ports:
      - 127.0.0.1:8090:8090
    volumes:
      - ./dify-git.yaml:/etc/dify-git/dify-git.yaml:ro
      - data:/data
    networks:
      - dify

volumes:
  data:

networks:
  dify:
    # Named after the folder of Dify's compose file. `docker network ls` shows it.
    name: docker_default
    external: true
