// Tells the pipeline the extent of a structured output. It asks before the data has been seen, but
// the size of a fitted net is known only afterwards.
#pragma once

class vtkDataObject;
class vtkInformation;

namespace mfa {

// Replaces what the input said about its grid by what the output was last time.
void AnnounceLastExtent(vtkInformation *output);

// Gives the true extent to the output port and to every filter downstream that copied the old one.
// `whole` is what was made, even on a rank that outputs none of it.
void CorrectExtent(vtkInformation *output, vtkDataObject *whole);

} // namespace mfa
