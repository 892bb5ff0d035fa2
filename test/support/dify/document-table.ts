class Groups {
  #groups = new Map();

  get(key) {
    return [...(this.#groups.get(key) ?? [])];
  }

  add(key, item) {
    this.#groups.set(key, (this.#groups.get(key) ?? new Set()).add(item));
  }

  delete(key, item) {
    const group = this.#groups.get(key);
    group.delete(item);
    if (group.size === 0) this.#groups.delete(key);
  }
}

/** One knowledge base's documents. No write walks the table, so benchmarks time the client alone. */
export class DocumentTable {
  #byId = new Map();
  #byName = new Groups();
  #byBatch = new Groups();
  // Deleted documents linger here until the next listing, but never in the last place.
  #inOrder = [];

  get(id) {
    return this.#byId.get(id);
  }

  named(name) {
    return this.#byName.get(name);
  }

  inBatch(batch) {
    return this.#byBatch.get(batch);
  }

  newest() {
    return this.#inOrder.at(-1);
  }

  /** Oldest first. */
  all() {
    if (this.#inOrder.length !== this.#byId.size) this.#inOrder = [...this.#byId.values()];
    return this.#inOrder;
  }

  add(document) {
    this.#byId.set(document.id, document);
    this.#inOrder.push(document);
    this.#index(document);
  }

  change(document, changes) {
    this.#unindex(document);
    Object.assign(document, changes);
    this.#index(document);
  }

  delete(document) {
    this.#byId.delete(document.id);
    this.#unindex(document);
    while (this.newest() && !this.#byId.has(this.newest().id)) this.#inOrder.pop();
  }

  #index(document) {
    this.#byName.add(document.name, document);
    this.#byBatch.add(document.batch, document);
  }

  #unindex(document) {
    this.#byName.delete(document.name, document);
    this.#byBatch.delete(document.batch, document);
  }
}
