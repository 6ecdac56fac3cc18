#include "CancelDialog.h"

#include <vtkAlgorithm.h>
#include <vtkCommand.h>
#include <vtkNew.h>
#include <vtkSMProxy.h>

#include <QApplication>
#include <QElapsedTimer>
#include <QProgressDialog>

#include <memory>

namespace mfa {
namespace {

class Watcher : public vtkCommand {
public:
  static Watcher *New() { return new Watcher; }

  void Execute(vtkObject *caller, unsigned long event, void *) override {
    constexpr int patience = 1000; // milliseconds
    constexpr int ticks = 100;
    auto *filter = static_cast<vtkAlgorithm *>(caller);
    if (event != ProgressEvent) {
      this->Dialog.reset();
      this->Running.start();
      return;
    }
    if (!this->Running.isValid() || this->Running.elapsed() < patience ||
        filter->GetProgress() >= 1)
      return;
    if (!this->Dialog) {
      this->Dialog = std::make_unique<QProgressDialog>(this->Label, "Abort", 0, ticks);
      // Modal, so that nothing can change the pipeline while it runs.
      this->Dialog->setWindowModality(Qt::ApplicationModal);
      this->Dialog->setWindowTitle("MFATopology");
      this->Dialog->show();
    }
    this->Dialog->setValue(static_cast<int>(ticks * filter->GetProgress()));
    QApplication::processEvents();
    if (this->Dialog->wasCanceled())
      filter->SetAbortExecute(1);
  }

  QString Label;

private:
  QElapsedTimer Running;
  std::unique_ptr<QProgressDialog> Dialog;
};

} // namespace

void OfferCancel(vtkSMProxy *source) {
  if (!qobject_cast<QApplication *>(QCoreApplication::instance()) ||
      !QString(source->GetVTKClassName()).startsWith("vtkMFA"))
    return;
  auto *filter = vtkAlgorithm::SafeDownCast(source->GetClientSideObject());
  // Renaming a filter registers it again. The watcher also observes this event, to mark it.
  if (!filter || filter->HasObserver(vtkCommand::UserEvent))
    return;
  vtkNew<Watcher> watcher;
  watcher->Label = QString("Running %1").arg(source->GetXMLLabel());
  for (const auto event : {vtkCommand::StartEvent, vtkCommand::ProgressEvent, vtkCommand::EndEvent,
                           vtkCommand::UserEvent})
    filter->AddObserver(event, watcher);
}

} // namespace mfa
