#include "Legends.h"

#include <vtkPVArrayInformation.h>
#include <vtkPVDataInformation.h>
#include <vtkPVDataSetAttributesInformation.h>
#include <vtkPVXMLElement.h>
#include <vtkSMDoubleVectorProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxyIterator.h>
#include <vtkSMProxyManager.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMStringVectorProperty.h>
#include <vtkSMTransferFunctionManager.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace mfa {
namespace {

using Colour = std::array<double, 3>;

struct Category {
  int Value = 0;
  std::string Name;
  mfa::Colour Colour{};
};

using Categories = std::map<std::string, std::vector<Category>>;

// Those of Classes.xml, by the name of their array.
const Categories &Classes() {
  static Categories classes;
  vtkSMSessionProxyManager *session =
      vtkSMProxyManager::GetProxyManager()->GetActiveSessionProxyManager();
  vtkPVXMLElement *arrays =
      classes.empty() && session ? session->GetProxyHints("mfa", "Classes") : nullptr;
  for (unsigned k = 0; arrays && k < arrays->GetNumberOfNestedElements(); k++) {
    vtkPVXMLElement *array = arrays->GetNestedElement(k);
    for (unsigned m = 0; m < array->GetNumberOfNestedElements(); m++) {
      Category &category = classes[array->GetAttribute("name")].emplace_back();
      vtkPVXMLElement *each = array->GetNestedElement(m);
      each->GetScalarAttribute("value", &category.Value);
      each->GetVectorAttribute("colour", 3, category.Colour.data());
      category.Name = each->GetAttributeOrEmpty("text");
    }
  }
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
  vtkPVDataInformation *data = DataOf(display);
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

Legend LegendOf(vtkSMProxy *map) {
  return {vtkSMStringVectorProperty::SafeDownCast(map->GetProperty("Annotations"))->GetElements(),
          vtkSMPropertyHelper(map, "IndexedColors").GetDoubleArray()};
}

// An empty legend makes the map continuous again.
void SetLegend(vtkSMProxy *map, const Legend &legend) {
  if (legend == LegendOf(map))
    return;
  if (legend.Annotations.empty() || LegendOf(map).Annotations.empty())
    for (const char *flag : {"AnnotationsInitialized", "IndexedLookup"})
      vtkSMPropertyHelper(map, flag, true).Set(legend.Annotations.empty() ? 0 : 1);
  vtkSMStringVectorProperty::SafeDownCast(map->GetProperty("Annotations"))
      ->SetElements(legend.Annotations);
  const std::vector<double> opaque(legend.Colours.size() / 3, 1);
  for (const auto &[name, values] :
       {std::pair{"IndexedColors", legend.Colours}, {"IndexedOpacities", opaque}})
    vtkSMDoubleVectorProperty::SafeDownCast(map->GetProperty(name))
        ->SetElements(values.data(), static_cast<unsigned>(values.size()));
  map->UpdateVTKObjects();
}

bool NamesIds(const std::string &name) {
  return name == "MinimumId" || name == "MaximumId" || name == "TrackId";
}

// The colours repeat, in three shades.
Legend LegendOfIds(const std::string &name, int count) {
  constexpr int mostNamed = 24;
  const std::vector<Category> &colours = Classes().at(name == "TrackId" ? "Tracks" : "Basins");
  Legend legend;
  for (int id = 0; id < count; id++) {
    legend.Annotations.insert(legend.Annotations.end(),
                              {std::to_string(id), count > mostNamed ? "" : std::to_string(id)});
    const auto [round, place] = std::div(id, static_cast<int>(colours.size()));
    for (const double part : colours[static_cast<size_t>(place)].Colour)
      legend.Colours.push_back(part * (1 - 0.2 * (round % 3)));
  }
  return legend;
}

// Whether a map has no legend, or one that we gave it and the user has not changed.
bool IsOursToSet(vtkSMProxy *map, const std::string &name) {
  const Legend now = LegendOf(map);
  if (now.Annotations.empty() || NamesIds(name))
    return now.Annotations.empty() ||
           now == LegendOfIds(name, static_cast<int>(now.Annotations.size() / 2));
  std::set<int> listed;
  for (const Category &category : Classes().at(name))
    if (std::count(now.Annotations.begin(), now.Annotations.end(), category.Name) > 0)
      listed.insert(category.Value);
  return now == LegendOf(Classes().at(name), &listed);
}

Legend LegendFor(const std::vector<vtkSMProxy *> &displays, const std::string &name) {
  std::set<int> shown;
  int ids = 1;
  for (vtkSMProxy *display : displays) {
    vtkPVArrayInformation *array = DataOf(display)->GetArrayInformation(
        name.c_str(), name == "TrackId" ? vtkDataObject::CELL : vtkDataObject::POINT);
    if (NamesIds(name) && array && array->GetNumberOfTuples() > 0)
      ids = std::max(ids, static_cast<int>(array->GetComponentRange(0)[1]) + 1);
    if (!NamesIds(name) && vtkSMPropertyHelper(display, "Visibility").GetAsInt())
      AddShown(display, name, shown);
  }
  return NamesIds(name) ? LegendOfIds(name, ids)
                        : LegendOf(Classes().at(name), shown.empty() ? nullptr : &shown);
}

// All our results have this array, which files and most filters keep. The rest are known by their
// place in the pipeline.
bool ShowsOurs(vtkSMProxy *display) {
  for (vtkSMProxy *each = display; each && each->GetProperty("Input");) {
    const vtkSMPropertyHelper input(each, "Input");
    each = input.GetNumberOfElements() > 0 ? input.GetAsProxy() : nullptr;
    if (each && each->GetHints() && each->GetHints()->FindNestedElementByName("MFADisplay"))
      return true;
  }
  return DataOf(display)->GetArrayInformation("UndecidedCells", vtkDataObject::FIELD) != nullptr;
}

struct Users {
  std::vector<vtkSMProxy *> Ours;
  bool HasOthers = false;
};

// While ParaView changes a display's array, the display still has the map of the old one.
bool IsMapOf(vtkSMProxy *map, const std::string &name) {
  const char *own = map->GetSessionProxyManager()->GetProxyName("lookup_tables", map);
  return own && std::string(own).find(name + ".") != std::string::npos;
}

std::map<std::pair<vtkSMProxy *, std::string>, Users> FindUsers(vtkSMSessionProxyManager *session) {
  std::map<std::pair<vtkSMProxy *, std::string>, Users> found;
  vtkNew<vtkSMProxyIterator> each;
  each->SetSessionProxyManager(session);
  each->SetModeToOneGroup();
  for (each->Begin("representations"); !each->IsAtEnd(); each->Next()) {
    vtkSMProxy *display = each->GetProxy();
    if (!display->GetProperty("ColorArrayName") || !display->GetProperty("LookupTable") ||
        !DataOf(display))
      continue;
    const char *name = vtkSMPropertyHelper(display, "ColorArrayName").GetInputArrayNameToProcess();
    vtkSMProxy *map = vtkSMPropertyHelper(display, "LookupTable").GetAsProxy();
    if (!name || !map || !(Classes().count(name) > 0 || NamesIds(name)) || !IsMapOf(map, name))
      continue;
    Users &users = found[{map, name}];
    if (ShowsOurs(display))
      users.Ours.push_back(display);
    else
      users.HasOthers = true;
  }
  return found;
}

} // namespace

vtkPVDataInformation *DataOf(vtkSMProxy *display) {
  const vtkSMPropertyHelper input(display, "Input", true);
  auto *source =
      display->GetProperty("Input") ? vtkSMSourceProxy::SafeDownCast(input.GetAsProxy()) : nullptr;
  return source ? source->GetDataInformation(input.GetOutputPort()) : nullptr;
}

void UpdateLegends(vtkSMSessionProxyManager *session) {
  static bool busy = false; // our own changes call this again
  if (busy || session->GetInLoadXMLState())
    return;
  busy = true;
  for (const auto &[key, users] : FindUsers(session)) {
    auto [map, name] = key;
    if (users.HasOthers && IsOursToSet(map, name))
      SetLegend(map, {});
    if (users.HasOthers && !users.Ours.empty())
      map = vtkNew<vtkSMTransferFunctionManager>()->GetColorTransferFunction(("MFA" + name).c_str(),
                                                                             session);
    if (!users.Ours.empty() && IsOursToSet(map, name))
      SetLegend(map, LegendFor(users.Ours, name));
    for (vtkSMProxy *display : users.HasOthers ? users.Ours : std::vector<vtkSMProxy *>()) {
      vtkSMPropertyHelper(display, "LookupTable").Set(map);
      display->UpdateVTKObjects();
    }
  }
  busy = false;
}

} // namespace mfa
