#include "Legends.h"

#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxyIterator.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSettings.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMStringVectorProperty.h>

#include <algorithm>
#include <array>
#include <map>
#include <set>
#include <sstream>
#include <string>
#include <vector>

namespace mfa {
namespace {

using Colour = std::array<double, 3>;

// Each stands out from the blue, grey and red of the default map. Lines are dark and points light,
// so that they differ under colour blindness too.
constexpr Colour Black{0, 0, 0}, Green{0, 0.5, 0.15}, Magenta{0.8, 0, 0.65}, Brown{0.55, 0.33, 0};
constexpr Colour Cyan{0, 0.85, 0.95}, Lime{0.45, 0.9, 0}, Orange{1, 0.55, 0}, Violet{0.6, 0.4, 1},
    Pink{1, 0.6, 0.75}, Grey{0.45, 0.45, 0.45}, Teal{0, 0.6, 0.6}, Red{1, 0.1, 0.1};

struct Category {
  int Value;
  const char *Name;
  mfa::Colour Colour;
};

const std::map<std::string, std::vector<Category>> &Classes() {
  static const std::map<std::string, std::vector<Category>> classes = {
      {"RidgeValleyClass",
       {{0, "ridge", Magenta},
        {1, "valley", Black},
        {2, "pseudo-ridge", Brown},
        {3, "pseudo-valley", Green}}},
      {"JacobiClass", {{0, "minimum of f", Black}, {1, "maximum of f", Magenta}}},
      {"SeparatrixType", {{0, "descending", Black}, {1, "ascending", Magenta}}},
      {"PairType",
       {{0, "minimum", Teal}, {1, "maximum", Magenta}, {2, "range", Black}, {3, "diagonal", Grey}}},
      {"Alignment", {{1, "parallel", Black}, {-1, "opposed", Magenta}}},
      {"MorseIndex",
       {{0, "minimum", Cyan},
        {1, "1-saddle", Lime},
        {2, "2-saddle", Magenta},
        {3, "maximum", Orange},
        {-1, "degenerate", Violet}}},
      {"NodeType",
       {{0, "regular", Grey},
        {1, "minimum", Cyan},
        {2, "saddle", Lime},
        {3, "maximum", Orange},
        {4, "degenerate", Violet},
        {5, "class change", Teal},
        {6, "end", Pink},
        {7, "junction", Red}}}};
  return classes;
}

struct Legend {
  std::vector<std::string> Annotations;
  std::vector<double> Colours;

  bool operator==(const Legend &other) const {
    return this->Annotations == other.Annotations && this->Colours == other.Colours;
  }
};

Legend LegendOf(const std::vector<Category> &categories, const std::set<int> *only = nullptr) {
  Legend legend;
  for (const Category &category : categories) {
    if (only && only->count(category.Value) == 0)
      continue;
    legend.Annotations.insert(legend.Annotations.end(),
                              {std::to_string(category.Value), category.Name});
    legend.Colours.insert(legend.Colours.end(), category.Colour.begin(), category.Colour.end());
  }
  return legend;
}

// Adds the values that a display's input may have. Filters note theirs in MFAClasses.
void AddShown(vtkSMProxy *display, const std::string &name, std::set<int> &values) {
  const vtkSMPropertyHelper input(display, "Input");
  auto *source = vtkSMSourceProxy::SafeDownCast(input.GetAsProxy());
  if (!source)
    return;
  vtkPVDataInformation *data = source->GetDataInformation(input.GetOutputPort());
  const bool onPoints = name == "NodeType" || name == "MorseIndex";
  vtkPVArrayInformation *array = data->GetArrayInformation(
      name.c_str(), onPoints ? vtkDataObject::POINT : vtkDataObject::CELL);
  vtkPVArrayInformation *noted = data->GetArrayInformation("MFAClasses", vtkDataObject::FIELD);
  // The note on curves is about their cells.
  if (name == "Alignment" || name == "MorseIndex" ||
      onPoints !=
          (data->GetArrayInformation("HessianEigenvalues", vtkDataObject::POINT) != nullptr))
    noted = nullptr;
  for (const Category &category : Classes().at(name)) {
    const int value = category.Value;
    if (array && array->GetComponentRange(0)[0] <= value &&
        value <= array->GetComponentRange(0)[1] &&
        (!noted || value >= noted->GetNumberOfComponents() ||
         noted->GetComponentRange(value)[1] > 0))
      values.insert(value);
  }
}

void Prune(vtkSMProxy *map, const std::vector<Category> &categories, const std::set<int> &shown) {
  auto *annotations = vtkSMStringVectorProperty::SafeDownCast(map->GetProperty("Annotations"));
  const Legend now{annotations->GetElements(),
                   vtkSMPropertyHelper(map, "IndexedColors").GetDoubleArray()};
  std::set<int> listed;
  for (const Category &category : categories)
    if (std::count(now.Annotations.begin(), now.Annotations.end(), category.Name) > 0)
      listed.insert(category.Value);
  if (shown.empty() || listed == shown || !(now == LegendOf(categories, &listed)))
    return;
  const Legend wanted = LegendOf(categories, &shown);
  annotations->SetElements(wanted.Annotations);
  vtkSMPropertyHelper(map, "IndexedColors")
      .Set(wanted.Colours.data(), static_cast<unsigned>(wanted.Colours.size()));
  map->UpdateVTKObjects();
}

template <typename Item> std::string List(const std::vector<Item> &items, const char *quote) {
  std::ostringstream text;
  text.imbue(std::locale::classic());
  for (const Item &item : items)
    text << (&item == items.data() ? "" : ", ") << quote << item << quote;
  return "[" + text.str() + "]";
}

} // namespace

void RegisterClasses() {
  std::string tables;
  for (const auto &[name, categories] : Classes()) {
    const Legend legend = LegendOf(categories);
    tables +=
        (tables.empty() ? "\"" : ", \"") + name +
        R"(": {"PVLookupTable": {"IndexedLookup": 1, "AnnotationsInitialized": 1, "Annotations": )" +
        List(legend.Annotations, "\"") + R"(, "IndexedColors": )" + List(legend.Colours, "") +
        R"(, "IndexedOpacities": )" + List(std::vector(categories.size(), 1), "") + "}}";
  }
  // The lowest priority, so that a user's own saved colours win.
  vtkSMSettings::GetInstance()->AddCollectionFromString(
      R"({"array_lookup_tables": {)" + tables + "}}", 0);
}

void PruneLegends(vtkSMSessionProxyManager *session) {
  std::map<std::pair<vtkSMProxy *, std::string>, std::set<int>> shown;
  vtkNew<vtkSMProxyIterator> each;
  each->SetSessionProxyManager(session);
  each->SetModeToOneGroup();
  for (each->Begin("representations"); !each->IsAtEnd(); each->Next()) {
    vtkSMProxy *display = each->GetProxy();
    if (!display->GetProperty("ColorArrayName") || !display->GetProperty("LookupTable") ||
        !vtkSMPropertyHelper(display, "Visibility").GetAsInt())
      continue;
    const char *name = vtkSMPropertyHelper(display, "ColorArrayName").GetInputArrayNameToProcess();
    vtkSMProxy *map = vtkSMPropertyHelper(display, "LookupTable").GetAsProxy();
    if (name && map && Classes().count(name) > 0)
      AddShown(display, name, shown[{map, name}]);
  }
  for (const auto &[map, values] : shown)
    Prune(map.first, Classes().at(map.second), values);
}

} // namespace mfa
