#include "Menu.h"

#include <vtkPythonInterpreter.h>

#include <QApplication>
#include <QMainWindow>
#include <QMenuBar>
#include <QTimer>
#include <QToolBar>

namespace mfa {
namespace {

void AddEntry(QMenu *menu, const char *name, const char *text, const char *tip) {
  QAction *action = menu->addAction(text);
  action->setObjectName(name);
  action->setStatusTip(tip);
  QObject::connect(action, &QAction::triggered, [name] {
    vtkPythonInterpreter::Initialize();
    // ParaView's own module installs the importer that finds those of plugins.
    vtkPythonInterpreter::RunSimpleString(
        ("import paraview.simple, mfatopology; mfatopology._from_menu('" + std::string(name) + "')")
            .c_str());
  });
}

// ParaView makes the action of a plugin's filter before it reads which ones its toolbars omit, so
// our Plot On Sorted Lines would appear in one.
void TidyToolbars(QMainWindow *window) {
  for (QToolBar *bar : window->findChildren<QToolBar *>())
    for (QAction *action : bar->actions())
      if (action->objectName() == "PlotOnSortedLines") {
        action->setProperty("OmitFromToolbar", QStringList{bar->objectName()});
        bar->removeAction(action);
      }
}

// A plugin that loads at start-up does so before the window is there.
bool AddToWindow() {
  for (QWidget *widget : QApplication::topLevelWidgets()) {
    auto *window = qobject_cast<QMainWindow *>(widget);
    QMenuBar *bar = window ? qobject_cast<QMenuBar *>(window->menuWidget()) : nullptr;
    if (!bar || !window->isVisible() || bar->actions().isEmpty())
      continue;
    auto *menu = new QMenu("MFA", bar);
    menu->setObjectName("menuMFA");
    AddEntry(menu, "figure", "Show on Height Surface",
             "The selected curves on their field's surface, with its critical points as spheres");
    AddEntry(menu, "compare", "Compare with Contour or TTK",
             "The selected curves beside those of the discrete pipeline, with errors and counts");
    bar->insertMenu(bar->actions().constLast(), menu);
    TidyToolbars(window);
    return true;
  }
  return false;
}

} // namespace

void AddMenu() {
  auto *application = qobject_cast<QApplication *>(QCoreApplication::instance());
  if (!application)
    return;
  constexpr int pause = 50; // milliseconds
  auto *timer = new QTimer(application);
  QObject::connect(timer, &QTimer::timeout, [timer] {
    if (AddToWindow())
      timer->stop();
  });
  timer->start(pause);
}

} // namespace mfa
