// What the extension and the diagram's page say to each other.

/** The picture of one protocol, or why it has no sample run. */
export type Diagram = { protocol: string | null } & ({ svg: string } | { problem: string });

export type ToPage = { diagrams: Diagram[] } | { problem: string };

/** Lines and columns start at 1, and columns count Unicode scalar values. */
export type FromPage = { kind: 'ready' } | { kind: 'jump'; line: number; column: number };
