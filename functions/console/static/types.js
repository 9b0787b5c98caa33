// The API's answers, as far as the console reads them. Only the type checker loads this file.

/** @typedef {{id: string, project: string, scopes: string[]}} TokenInfo */

/**
 * @template T
 * @typedef {{results: T[], total?: number, cursor?: string}} Page
 */

/**
 * @typedef {object} PublishControl
 * @property {{reason?: string, until?: string}} [embargo]
 * @property {{date: string}} [publishSchedule]
 * @property {{date: string}} [unpublishSchedule]
 * @property {string} [lastScheduleError]
 */

/**
 * A publication has none of the fields from `version` on.
 * @typedef {object} Systemdata
 * @property {number} documentId
 * @property {string} title
 * @property {string} contentType
 * @property {string} externalId
 * @property {string} updatedAt
 * @property {number} [publicationId]
 * @property {string} [firstPublicationDate]
 * @property {string} [lastPublicationDate]
 * @property {string} [visiblePublicationDate]
 * @property {number} [version]
 * @property {string} [storedTitle]
 * @property {string} [systemName]
 * @property {string} [checksum]
 * @property {string} [uuid]
 * @property {PublishControl} [publishControl]
 */

/**
 * @typedef {object} Component
 * @property {string} id
 * @property {string} component
 * @property {Record<string, unknown>} [content]
 * @property {Record<string, Component[]>} [containers]
 * @property {object} [styles]
 * @property {object} [conditions]
 */

/**
 * A draft, a publication or a revision, with the keys that `fields` asked for.
 * @typedef {object} Doc
 * @property {Systemdata} systemdata
 * @property {Record<string, unknown>} metadata
 * @property {Component[]} content
 * @property {{id: string | number, type: string}[]} references
 * @property {{locale: string, metadata: Record<string, unknown>}[]} [translations]
 * @property {string} html
 * @property {string} [highlight]
 */

/** @typedef {{revisionId: number, version: number, createdAt: string, actor: {type: string, id: string}}} Revision */

/** @typedef {{total: number, details: Record<string, number>}} Overview */

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {"documents" | "drop" | "images" | "videos" | "files" | "undo"} kind
 * @property {"started" | "success" | "failed"} state
 * @property {string} systemName
 * @property {string | null} run
 * @property {string} startedAt
 * @property {string | null} finishedAt
 * @property {Overview} overview
 * @property {boolean} [dryRun]
 * @property {string} [reason]
 * @property {{job: string, run?: string}} [undoes]
 */

/**
 * @typedef {object} MediaEntry
 * @property {string} id
 * @property {number} version
 * @property {string} mediaType
 * @property {"active" | "revoked" | "invalid"} state
 * @property {{key: string, url: string, filename: string, mimeType: string, size: number, width?: number, height?: number}} asset
 * @property {Record<string, unknown>} metadata
 * @property {string} createdAt
 * @property {string} [systemName]
 * @property {string} [externalId]
 * @property {string} [revokeNote]
 */

/**
 * What a view is given. `signal` is aborted when the user leaves it.
 * @typedef {{params: string[], query: URLSearchParams, signal: AbortSignal}} Visit
 */

export {};
