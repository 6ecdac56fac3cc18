#include "Display.h"

#include "CancelDialog.h"

#include <vtkCallbackCommand.h>
#include <vtkDataObject.h>
#include <vtkNew.h>
#include <vtkPVXMLElement.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>
#include <vtkSMProxyManager.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSettings.h>

#include <string>
#include <vector>

namespace mfa {
namespace {

// From the palette of Okabe and Ito, which stays distinct under each kind of colour blindness.
const char *const Yellow = "0.941, 0.894, 0.259";
const char *const Orange = "0.902, 0.624, 0";
const char *const Vermilion = "0.835, 0.369, 0";
const char *const Purple = "0.8, 0.475, 0.655";
const char *const Green = "0, 0.62, 0.451";
const char *const Sky = "0.337, 0.706, 0.914";
const char *const Blue = "0, 0.447, 0.698";
const char *const Black = "0, 0, 0";

struct Category {
  int Value;
  const char *Name;
  const char *Colour;
};

std::string LookupTable(const std::string &array, const std::vector<Category> &categories) {
  std::string names, colours, opacities;
  for (const Category &category : categories) {
    const std::string comma = names.empty() ? "" : ", ";
    names += comma + '"' + std::to_string(category.Value) + "\", \"" + category.Name + '"';
    colours += comma + category.Colour;
    opacities += comma + "1";
  }
  return '"' + array +
         R"(": {"PVLookupTable": {"IndexedLookup": 1, "AnnotationsInitialized": 1, "Annotations": [)" +
         names + R"(], "IndexedColors": [)" + colours + R"(], "IndexedOpacities": [)" + opacities +
         "]}}";
}

// A new representation takes over its input's colouring, under which curves vanish into the field
// that they lie on. A filter's MFADisplay hint says what to use instead.
void ApplyHint(vtkSMProxy *display) {
  if (!display->GetProperty("Input") || !display->GetProperty("LineWidth") ||
      !display->GetProperty("ColorArrayName") ||
      display->GetSessionProxyManager()->GetInLoadXMLState())
    return;
  vtkSMProxy *filter = vtkSMPropertyHelper(display, "Input").GetAsProxy();
  vtkPVXMLElement *hint = filter && filter->GetHints()
                              ? filter->GetHints()->FindNestedElementByName("MFADisplay")
                              : nullptr;
  if (!hint)
    return;
  const bool onPoints = hint->GetAttribute("point_array") != nullptr;
  const char *array = hint->GetAttributeOrEmpty(onPoints ? "point_array" : "cell_array");
  vtkSMPropertyHelper(display, "ColorArrayName")
      .SetInputArrayToProcess(onPoints ? vtkDataObject::POINT : vtkDataObject::CELL, array);
  vtkSMPropertyHelper(display, "LineWidth").Set(2.0);
  vtkSMPropertyHelper(display, "PointSize", true).Set(7.0);
  const double black[] = {0, 0, 0};
  for (const char *colour : {"DiffuseColor", "AmbientColor"})
    if (!*array)
      vtkSMPropertyHelper(display, colour, true).Set(black, 3);
}

void OnRegister(vtkObject *, unsigned long, void *, void *data) {
  const auto *event = static_cast<vtkSMProxyManager::RegisteredProxyInformation *>(data);
  if (event->Type != vtkSMProxyManager::RegisteredProxyInformation::PROXY)
    return;
  if (std::string(event->GroupName) == "representations")
    ApplyHint(event->Proxy);
#ifdef MFA_WITH_QT
  if (std::string(event->GroupName) == "sources")
    OfferCancel(event->Proxy);
#endif
}

} // namespace

void SetUpDisplay() {
  const std::string tables =
      LookupTable("RidgeValleyClass", {{0, "ridge", Yellow},
                                       {1, "valley", Black},
                                       {2, "pseudo-ridge", Orange},
                                       {3, "pseudo-valley", Green}}) +
      ", " + LookupTable("JacobiClass", {{0, "minimum of f", Black}, {1, "maximum of f", Yellow}}) +
      ", " + LookupTable("Alignment", {{1, "parallel", Black}, {-1, "opposed", Yellow}}) + ", " +
      LookupTable("NodeType", {{0, "regular", Blue},
                               {1, "minimum", Black},
                               {2, "saddle", Green},
                               {3, "maximum", Yellow},
                               {4, "degenerate", Purple},
                               {5, "class change", Sky},
                               {6, "end", Orange},
                               {7, "junction", Vermilion}});
  // The lowest priority, so that a user's own saved colours win.
  vtkSMSettings::GetInstance()->AddCollectionFromString(
      R"({"array_lookup_tables": {)" + tables + "}}", 0);

  vtkNew<vtkCallbackCommand> observer;
  observer->SetCallback(OnRegister);
  vtkSMProxyManager::GetProxyManager()->AddObserver(vtkCommand::RegisterEvent, observer);
}

} // namespace mfa
