/**
 * Makes the RP2040's runtime several times faster.
 *
 * Every function call allocates, and every allocation refills what is left of the free block that it
 * was cut from: tens of kilobytes, in a fresh heap. So the front of the heap is cut into small free
 * blocks by posts that stay. Unlike a ballast that fills the heap, this takes almost no memory away.
 */

const BLOCK_BYTES = 400;
/** Enough for the 16 KB between two collections, beside what the program keeps. */
const BLOCKS = 72;

const posts: Buffer[] = [];

export function partitionHeap(): void {
  const blocks: Buffer[] = [];
  posts.insert(0, BLOCKS);
  blocks.insert(0, BLOCKS);
  for (let at = 0; at < BLOCKS; at++) {
    blocks[at] = Buffer.alloc(BLOCK_BYTES);
    posts[at] = Buffer.alloc(1);
  }
}
