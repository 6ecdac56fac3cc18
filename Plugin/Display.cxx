#include "Display.h"

#include "Legends.h"
#include "Menu.h"
#include "Slider.h"

#include <vtkCallbackCommand.h>
#include <vtkDataObject.h>
#include <vtkNew.h>
#include <vtkPVDataInformation.h>
#include <vtkPVXMLElement.h>
#include <vtkSMParaViewPipelineController.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>
#include <vtkSMProxyManager.h>
#include <vtkSMSessionProxyManager.h>
#include <vtkSMSourceProxy.h>
#include <vtkSMStringListDomain.h>

#include <string>

namespace mfa {
namespace {

// A model may come from any reader or filter, so this goes by the data. A volume would hide
// what is found in it, so it is outlined, as ParaView's own are.
void ShowField(vtkSMProxy *display, vtkPVDataInformation *data) {
  vtkSMProperty *type = display->GetProperty("Representation");
  auto *types = type ? type->FindDomain<vtkSMStringListDomain>() : nullptr;
  unsigned index = 0;
  if (types && types->IsInDomain("MFA Field", index) &&
      data->GetDataSetType() == VTK_STRUCTURED_GRID &&
      data->GetArrayInformation("MFADegree", vtkDataObject::FIELD))
    vtkSMPropertyHelper(type).Set(
        data->GetArrayInformation("MFAKnotsW", vtkDataObject::FIELD) ? "Outline" : "MFA Field");
}

vtkPVXMLElement *HintOf(vtkSMProxy *source, unsigned port) {
  vtkPVXMLElement *hints = source->GetHints();
  for (unsigned k = 0; hints && k < hints->GetNumberOfNestedElements(); k++)
    if (vtkPVXMLElement *each = hints->GetNestedElement(k);
        std::string(each->GetName()) == "MFADisplay" &&
        each->GetAttributeOrDefault("port", "0") == std::to_string(port))
      return each;
  return nullptr;
}

// Whoever shows an output that is switched off wants to see it.
void SwitchOn(vtkSMSourceProxy *source, const char *property) {
  if (!property || vtkSMPropertyHelper(source, property).GetAsInt())
    return;
  vtkSMPropertyHelper(source, property).Set(1);
  source->UpdateVTKObjects();
  vtkSMProxy *clock =
      vtkNew<vtkSMParaViewPipelineController>()->FindTimeKeeper(source->GetSession());
  source->UpdatePipeline(clock ? vtkSMPropertyHelper(clock, "Time").GetAsDouble() : 0);
}

void ShowAxes(vtkSMProxy *display, vtkPVXMLElement *hint) {
  vtkSMProxy *axes = vtkSMPropertyHelper(display, "DataAxesGrid", true).GetAsProxy();
  if (!axes)
    return;
  vtkSMPropertyHelper(axes, "GridAxesVisibility").Set(1);
  vtkSMPropertyHelper(axes, "XTitle").Set(hint->GetAttributeOrEmpty("x_title"));
  vtkSMPropertyHelper(axes, "YTitle").Set(hint->GetAttributeOrEmpty("y_title"));
  axes->UpdateVTKObjects();
}

// A new representation takes over its input's colouring, under which curves vanish into the field
// that they lie on. A filter's MFADisplay hint says what to use instead. Isosurfaces keep it, as
// those of Contour do.
void ApplyHint(vtkSMProxy *display, vtkPVXMLElement *hint, vtkPVDataInformation *data) {
  if (!hint || data->GetArrayInformation("EulerCharacteristic", vtkDataObject::FIELD))
    return;
  const bool onPoints = hint->GetAttribute("point_array") != nullptr;
  const char *array = hint->GetAttributeOrEmpty(onPoints ? "point_array" : "cell_array");
  if (onPoints && data->GetArrayInformation("MorseIndex", vtkDataObject::POINT))
    array = "MorseIndex";
  vtkSMPropertyHelper(display, "ColorArrayName")
      .SetInputArrayToProcess(onPoints ? vtkDataObject::POINT : vtkDataObject::CELL, array);
  vtkSMPropertyHelper(display, "LineWidth").Set(2.0);
  // Not as spheres, which a 2D view draws behind the plane that they lie in.
  vtkSMPropertyHelper(display, "PointSize", true).Set(7.0);
  if (const char *type = hint->GetAttribute("representation")) // an empty grid would get an outline
    vtkSMPropertyHelper(display, "Representation").Set(type);
  if (hint->GetAttribute("x_title"))
    ShowAxes(display, hint);
  const double black[] = {0, 0, 0};
  for (const char *colour : {"DiffuseColor", "AmbientColor"})
    if (!*array)
      vtkSMPropertyHelper(display, colour, true).Set(black, 3);
}

void OnNewDisplay(vtkSMProxy *display) {
  if (!display->GetProperty("Input") || !display->GetProperty("LineWidth") ||
      !display->GetProperty("ColorArrayName") ||
      display->GetSessionProxyManager()->GetInLoadXMLState())
    return;
  const vtkSMPropertyHelper input(display, "Input");
  if (auto *source = vtkSMSourceProxy::SafeDownCast(input.GetAsProxy())) {
    vtkPVXMLElement *hint = HintOf(source, input.GetOutputPort());
    SwitchOn(source, hint ? hint->GetAttribute("needs") : nullptr);
    ApplyHint(display, hint, DataOf(display));
    ShowField(display, DataOf(display));
  }
}

void Observe(vtkObject *object, unsigned long event,
             void (*callback)(vtkObject *, unsigned long, void *, void *)) {
  vtkNew<vtkCallbackCommand> observer;
  observer->SetCallback(callback);
  object->AddObserver(event, observer);
}

void OnRegister(vtkObject *, unsigned long, void *, void *data) {
  const auto *event = static_cast<vtkSMProxyManager::RegisteredProxyInformation *>(data);
  if (event->Type != vtkSMProxyManager::RegisteredProxyInformation::PROXY)
    return;
  if (std::string(event->GroupName) == "sources")
    LinkSlider(event->Proxy);
  if (std::string(event->GroupName) != "representations")
    return;
  OnNewDisplay(event->Proxy);
  // The data that a legend describes changes only with these.
  for (const auto change : {vtkCommand::UpdateDataEvent, vtkCommand::UpdateEvent})
    Observe(event->Proxy, change, [](vtkObject *display, unsigned long, void *, void *) {
      UpdateLegends(static_cast<vtkSMProxy *>(display)->GetSessionProxyManager());
    });
}

} // namespace

void SetUpDisplay() {
  Observe(vtkSMProxyManager::GetProxyManager(), vtkCommand::RegisterEvent, OnRegister);
#ifdef MFA_WITH_MENU
  AddMenu();
#endif
}

} // namespace mfa
