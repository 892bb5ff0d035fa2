const LEADING = "\\u2000-\\u2025\\u2027-\\u206F\\u2E00-\\u2E7F\\u3000-\\u300F\"#$%&'()*+,./:;<=>?@^_`~";

/** Everything in which the modelled versions of Dify differ. */
export const VERSIONS = {
  "1.11.1": {
    pydantic: "2.11",
    deleted: { status: 200, body: 204 },
    noMetadata: null,
    badInFileName: /[/\\:*?"<>|]/,
    leadingSymbols: new RegExp(`^[${LEADING}\\u3011-\\u303F[\\]]+`),
    recutDropsSpaces: false,
    unescapesSeparator: false,
    escapesDatasetKeyword: false,
    crashesWithoutTechnique: true,
    skipsUnknownDocuments: true,
    fileFormFollowsDataset: false,
    hasPipelineRoutes: false,
    hasSummaries: false,
    hasTidyHits: false,
  },
  "1.15.0": {
    pydantic: "2.12",
    deleted: { status: 204, body: "" },
    noMetadata: [],
    badInFileName: /[/\\]/,
    leadingSymbols: new RegExp(`^[${LEADING}\\u3012-\\u303F]+`),
    recutDropsSpaces: true,
    unescapesSeparator: true,
    escapesDatasetKeyword: true,
    crashesWithoutTechnique: false,
    skipsUnknownDocuments: false,
    fileFormFollowsDataset: true,
    hasPipelineRoutes: true,
    hasSummaries: true,
    hasTidyHits: true,
  },
};
