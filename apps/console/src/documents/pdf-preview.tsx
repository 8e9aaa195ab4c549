import { useEffect, useRef, type ReactNode } from 'react';
import useSWR from 'swr/immutable';
import { getDocument, type PDFPageProxy } from 'unpdf/pdfjs';
import { Loaded } from '../ui/loaded.js';

const MOST_PAGES = 10;
/** Canvas pixels to a point: sharp on a dense screen. */
const SCALE = 2.5;

/** A sandboxed frame may not use the browser's PDF viewer, so the pages are drawn as pictures. */
export default function PdfPreview({ id, base64 }: { id: string; base64: string }): ReactNode {
  const answer = useSWR(['pdf', id], async () => {
    const data = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
    // Glyphs are drawn as outlines, since the content security policy admits no font from a document.
    const pdf = await getDocument({ data, disableFontFace: true }).promise;
    const shown = Array.from({ length: Math.min(pdf.numPages, MOST_PAGES) }, (_, index) => pdf.getPage(index + 1));
    return { pages: await Promise.all(shown), total: pdf.numPages };
  });
  return (
    <Loaded answer={answer}>
      {({ pages, total }) => (
        <div className="sheets">
          {pages.map((page) => (
            <Sheet key={page.pageNumber} page={page} />
          ))}
          {total > pages.length && <p className="quiet">Download it for all {total} pages.</p>}
        </div>
      )}
    </Loaded>
  );
}

function Sheet({ page }: { page: PDFPageProxy }): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const { width, height } = page.getViewport({ scale: SCALE });
  useEffect(() => {
    const task = page.render({ canvas: canvas.current, viewport: page.getViewport({ scale: SCALE }) });
    task.promise.catch((error: unknown) => {
      if (canvas.current) reportError(error);
    });
    return () => task.cancel();
  }, [page]);
  return <canvas ref={canvas} width={width} height={height} role="img" aria-label={`Page ${page.pageNumber}`} />;
}
