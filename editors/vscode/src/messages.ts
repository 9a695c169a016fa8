// What the extension and the diagram's page say to each other.

export type ToPage = { diagrams: { protocol: string | null; svg: string }[] } | { problem: string };

/** Lines and columns start at 1, and columns count Unicode scalar values. */
export type FromPage = { kind: 'ready' } | { kind: 'jump'; line: number; column: number };
