// What a person can see and do in a knowledge base, over HTTP alone, so that it serves a real Dify too.
import { vi } from "vitest";

export function knowledgeApi({ url, apiKey }) {
  async function call(method, path, json?) {
    const response = await fetch(url.replace(/(\/v1)?\/*$/, "/v1") + path, {
      method,
      headers: { authorization: `Bearer ${apiKey}`, "content-type": "application/json", connection: "close" },
      body: json && JSON.stringify(json),
    });
    const text = await response.text();
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status} ${text}`);
    return JSON.parse(text || "{}");
  }

  async function all(path) {
    const items = [];
    for (let page = 1; ; page++) {
      const { data } = await call("GET", `${path}?limit=100&page=${page}`);
      items.push(...data);
      if (data.length < 100) return items;
    }
  }

  const find = async (name) => (await all("/datasets")).find((dataset) => dataset.name === name);

  function open(name) {
    const inside = async (path) => `/datasets/${(await find(name)).id}${path}`;

    async function documents() {
      return (await all(await inside("/documents"))).map(({ id, name, display_status, doc_metadata }) => {
        const fields = (doc_metadata ?? []).filter(({ id }) => id !== "built-in");
        const metadata = Object.fromEntries(fields.map(({ name, value }) => [name, value]));
        return { id, name, status: display_status, metadata };
      });
    }

    const document = async (name) => (await documents()).find((each) => each.name === name);

    async function settle(name, status) {
      const isSettled = async () => (await document(name)).status === status;
      await vi.waitUntil(isSettled, { timeout: 100_000, interval: 200 });
    }

    return {
      details: () => find(name),
      documents,
      document,

      /** Each document's name and the text of its chunks, in order of name. */
      async contents() {
        const root = await inside("/documents");
        const entries = [];
        for (const { id, name } of await documents()) {
          const chunks = await all(`${root}/${id}/segments`);
          entries.push([name, chunks.map(({ content }) => content).join("\n")]);
        }
        return entries.sort(([a], [b]) => (a < b ? -1 : 1));
      },

      segments: async (title) => all(await inside(`/documents/${(await document(title)).id}/segments`)),

      async retrieve(query) {
        const { records } = await call("POST", await inside("/retrieve"), { query });
        return records.map(({ segment }) => segment.document.name);
      },

      async upload(title, text) {
        const { indexing_technique } = await find(name);
        const json = { name: title, text, indexing_technique, process_rule: { mode: "automatic" } };
        await call("POST", await inside("/document/create-by-text"), json);
        await settle(title, "available");
      },

      async annotate(title, field, value) {
        const { id } = await call("POST", await inside("/metadata"), { type: "string", name: field });
        const change = {
          document_id: (await document(title)).id,
          metadata_list: [{ id, name: field, value }],
        };
        await call("POST", await inside("/documents/metadata"), {
          operation_data: [{ ...change, partial_update: true }],
        });
      },

      async switchOff(title, action) {
        const document_ids = [(await document(title)).id];
        await call("PATCH", await inside(`/documents/status/${action}`), { document_ids });
        await settle(title, `${action}d`);
      },

      delete: async (title) => call("DELETE", await inside(`/documents/${(await document(title)).id}`)),
      createEmpty: () =>
        call("POST", "/datasets", { name, description: "Ours", permission: "all_team_members" }),
      drop: async () => (await find(name)) && call("DELETE", await inside("")),
    };
  }

  return { open };
}
