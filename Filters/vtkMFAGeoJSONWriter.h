/**
 * @class vtkMFAGeoJSONWriter
 * @brief Writes curves and points as GeoJSON, with their arrays as properties.
 *
 * All blocks and all ranks go into one file. The output is an empty table.
 */
#ifndef vtkMFAGeoJSONWriter_h
#define vtkMFAGeoJSONWriter_h

#include "vtkMFAAlgorithm.h"

#include <string>

class MFATOPOLOGYFILTERS_EXPORT vtkMFAGeoJSONWriter : public vtkMFAAlgorithm {
public:
  static vtkMFAGeoJSONWriter *New();
  vtkTypeMacro(vtkMFAGeoJSONWriter, vtkMFAAlgorithm);

  ///@{
  /// The file to write.
  void SetFileName(const char *name);
  const char *GetFileName() const { return this->FileName.c_str(); }
  ///@}

  enum Interpretations { Automatic, Map, Globe, Unchanged };
  ///@{
  /// How points become longitudes and latitudes. By default, that depends on where they lie.
  vtkSetMacro(Coordinates, int);
  vtkGetMacro(Coordinates, int);
  ///@}

  /// Every rank must call this.
  void Write();

protected:
  vtkMFAGeoJSONWriter();
  void Describe(mfa_request &request) override;

private:
  std::string FileName;
  int Coordinates = Automatic;
};

#endif
