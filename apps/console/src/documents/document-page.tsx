import { lazy, Suspense, type ReactNode } from 'react';
import { fileNameOf, routes, type ArtifactView } from '#contracts';
import { counted } from '#language/constants';
import { api } from '../api/client.js';
import { useAnswer } from '../api/use-answer.js';
import { Page } from '../shell/page.js';
import { Download } from '../ui/download.js';
import { instant } from '../ui/format.js';
import { Loaded, Loading } from '../ui/loaded.js';
import { isStale, Stale } from './stale.js';
import { TextPreview } from './text-preview.js';
import { FORMAT_TITLES, TYPE_TITLES } from './titles.js';

const PdfPreview = lazy(() => import('./pdf-preview.js'));
const BACK = { title: 'Documents', href: '#/documents' };

export default function DocumentPage({ id }: { id: string }): ReactNode {
  const answer = useAnswer(routes.getArtifact, { params: { id } });
  if (isStale(answer.error)) {
    return (
      <Page title="Stale document" back={BACK}>
        <Stale key={id} artifactId={id} />
      </Page>
    );
  }
  const artifact = answer.data?.attributes;
  const download = artifact && (
    <Download
      filename={fileNameOf(artifact.documentationType, artifact.outputFormat)}
      read={() => api.call(routes.getArtifactContent, { params: { id } })}
    >
      Download {FORMAT_TITLES[artifact.outputFormat]}
    </Download>
  );
  return (
    <Page
      title={artifact ? `${TYPE_TITLES[artifact.documentationType]} of ${artifact.project}` : 'Document'}
      lead={artifact && provenanceOf(artifact)}
      back={BACK}
      actions={download}
    >
      <Loaded answer={answer}>
        {({ attributes: { outputFormat, content } }) =>
          outputFormat === 'PDF' ? (
            <Suspense fallback={<Loading />}>
              <PdfPreview id={id} base64={content} />
            </Suspense>
          ) : (
            <TextPreview format={outputFormat} text={content} />
          )
        }
      </Loaded>
    </Page>
  );
}

function provenanceOf({ generatedAt, semanticVersion, traceabilityLinks }: ArtifactView): string {
  const sources = counted(traceabilityLinks.length, 'source');
  return `Generated ${instant(generatedAt)} from version ${semanticVersion} of the model and ${sources}.`;
}
