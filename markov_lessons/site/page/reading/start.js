// What every page of the book does for its reader, whether or not it has cells.

import { followAnchors } from "./anchors.js";
import { shutDrawersAtAChoice } from "./drawers.js";
import { rememberFolds } from "./folds.js";
import { previewReferences } from "./references.js";
import { cueWideContent } from "./wide.js";

rememberFolds();
followAnchors();
shutDrawersAtAChoice();
previewReferences();
cueWideContent();
