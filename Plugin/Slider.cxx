#include "Slider.h"

#include <vtkCallbackCommand.h>
#include <vtkNew.h>
#include <vtkSMProperty.h>
#include <vtkSMPropertyHelper.h>
#include <vtkSMProxy.h>

namespace mfa {
namespace {

// The panel works on the unchecked values, until Apply is pressed.
void CopyFirst(vtkObject *changed, unsigned long event, void *other, void *) {
  static bool isCopying = false;
  vtkSMPropertyHelper from(static_cast<vtkSMProperty *>(changed));
  vtkSMPropertyHelper to(static_cast<vtkSMProperty *>(other));
  from.SetUseUnchecked(event != vtkCommand::ModifiedEvent);
  to.SetUseUnchecked(event != vtkCommand::ModifiedEvent);
  if (isCopying || from.GetNumberOfElements() == 0 || to.GetNumberOfElements() == 0 ||
      from.GetAsDouble() == to.GetAsDouble())
    return;
  isCopying = true;
  to.Set(0, from.GetAsDouble());
  isCopying = false;
}

} // namespace

void LinkSlider(vtkSMProxy *proxy) {
  vtkSMProperty *both[] = {proxy->GetProperty("Isosurfaces"), proxy->GetProperty("FirstIsovalue")};
  if (!both[0] || !both[1])
    return;
  CopyFirst(both[0], vtkCommand::ModifiedEvent, both[1], nullptr);
  for (int k = 0; k < 2; k++) {
    vtkNew<vtkCallbackCommand> observer;
    observer->SetCallback(CopyFirst);
    observer->SetClientData(both[1 - k]);
    both[k]->AddObserver(vtkCommand::ModifiedEvent, observer);
    both[k]->AddObserver(vtkCommand::UncheckedPropertyModifiedEvent, observer);
  }
}

} // namespace mfa
