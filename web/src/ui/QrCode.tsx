/** A QR code, dark on white in either theme, since many cameras read no other. */

import type { VNode } from 'preact';
import { useMemo } from 'preact/hooks';
import encodeQR from 'qr';

export function QrCode({ text, label }: { text: string; label: string }): VNode {
  const { size, outline } = useMemo(() => {
    // A screen does not get scratched, and the lowest error correction gives the largest modules.
    const rows = encodeQR(text, 'raw', { ecc: 'low', border: 4 });
    const squares = rows.flatMap((row, y) => row.map((dark, x) => (dark ? `M${x} ${y}h1v1h-1z` : '')));
    return { size: rows.length, outline: squares.join('') };
  }, [text]);
  return (
    <svg
      class="qr"
      style={{ '--modules': `${size}px` }}
      role="img"
      aria-label={label}
      viewBox={`0 0 ${size} ${size}`}
      shape-rendering="crispEdges"
    >
      <path d={outline} fill="#000" />
    </svg>
  );
}
