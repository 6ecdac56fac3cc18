// The fields that a filter works on: read from a model or fitted to a grid, and kept until the
// input or the choice of arrays changes.
#pragma once

#include "Common/Spline.h"
#include "Input/Fitting.h"
#include "Pipeline/Blocks.h"

#include <vtkSmartPointer.h>

#include <array>
#include <cmath>

class vtkAbstractArray;

namespace mfa {

struct Field {
  std::string Name;
  mfa::Spline Spline;
  double RMSError = NAN, MaxError = NAN;        // of its fit, if that is known
  std::array<double, 2> Samples{NAN, NAN};      // their range, if they were fitted here
  std::shared_ptr<const Interpolant> InPlace{}; // in place of the spline

  // The least and greatest value of the spline and its samples; empty if it is wholly masked.
  const std::vector<double> &Range() const;
  mutable std::optional<std::vector<double>> FoundRange{};

  // What a filter has derived from it, which `make` fills unless the key is the latest one.
  template <typename T, typename Make> T &Keep(const std::string &key, const Make &make) const {
    if (!this->Derived || key != this->DerivedKey) {
      this->Derived.reset();
      auto made = std::make_shared<T>();
      make(*made);
      this->Derived = made, this->DerivedKey = key;
    }
    return *static_cast<T *>(this->Derived.get());
  }
  mutable std::shared_ptr<void> Derived{};
  mutable std::string DerivedKey{};
};

// One input's chosen fields, and what it takes to carry its other arrays along.
class Source {
public:
  // Fits the selections together, unless the data set is a model.
  Source(vtkDataSet *whole, const std::vector<Selection> &selections, Job &job,
         const Portion *portion = nullptr);

  // With whether each is on cells.
  std::vector<std::pair<vtkAbstractArray *, bool>> OtherArrays() const;
  // A component of one of those, if the input is a model.
  const Spline &Other(vtkDataArray *array, int component);

  vtkSmartPointer<vtkDataSet> Whole; // or this rank's portion of it
  bool IsPortion;
  std::vector<Field> Fields;
  bool OnCells;
  size_t Dimension = 2;
  std::array<std::vector<double>, 3> Lines; // the parameters of a grid's samples
  std::array<double, 2> Period{};           // of each axis; 0 if it has none
  std::optional<double> West; // where the grid's longitudes start, if they were unwrapped

private:
  void FitModel(Job &job, const Portion *portion);
  void TakeInPlace(Job &job, const Portion *portion);
  const Spline *First() const { return this->Fields.empty() ? nullptr : &this->Fields[0].Spline; }

  std::vector<Selection> Selections;
  std::map<std::pair<vtkDataArray *, int>, Spline> Others;
};

// Says in the field data how far the fields are from their samples, if any was fitted.
void AddFitErrors(const std::vector<const Field *> &fields, vtkDataObject *output);
// Gives a composite the largest of its blocks' errors. Collective.
void GatherFitErrors(const std::vector<Result> &blocks, Ranks *ranks, vtkDataObject *composite);

// The data set that the ranks hold pieces of, flattened if it is one cell thick. A job that keeps
// layers asks `hasLayers` first. Throws if it is empty. Collective.
vtkSmartPointer<vtkDataSet> WholeOf(vtkDataSet *piece, Job &job,
                                    const std::function<bool(vtkDataSet *)> &hasLayers = {});

class SourceCache {
public:
  // With one field for each choice. Collective if the job has ranks.
  Source &Get(vtkDataSet *piece, int port, const std::vector<Choice> &choices, Job &job);
  // Forgets what the latest execution did not ask for.
  void Sweep();

private:
  struct Entry {
    std::string Key;
    std::optional<Source> Made;
    bool Used = false;
  };
  std::map<std::pair<int, std::optional<Place>>, Entry> Entries; // by port and block
};

} // namespace mfa
