// A page with a chat panel, whose connection is open only while the panel is shown.
import { StrictMode, useState } from 'react';
import { createRoot } from 'react-dom/client';
import { createContainer, defineModule, live, singleton } from 'unthread/core';
import { ChildContainer, ContainerProvider, useLive, useService } from './container';

@singleton()
class Network {
  readonly connections = live(0);
  count = (change: number) => this.connections.set(this.connections.get() + change);
}

@singleton({ deps: [Network], onStart: 'connect', onDispose: 'close' })
class Chat {
  readonly sent = live(0);

  constructor(private readonly network: Network) {}

  connect = async () => this.network.count(1);
  close = () => this.network.count(-1);
  send = () => this.sent.set(this.sent.get() + 1);
}

const shell = defineModule({ name: 'shell', providers: [Network] });
const chat = defineModule({ name: 'chat', providers: [Chat] });

function Panel() {
  const { send, sent } = useService(Chat);
  return <button onClick={send}>Sent: {useLive(sent)}</button>;
}

function App() {
  const [isShown, setShown] = useState(true);
  const connections = useLive(useService(Network).connections);
  return (
    <>
      <p>Connections: {connections}</p>
      <button onClick={() => setShown(!isShown)}>Toggle</button>
      {isShown && (
        <ChildContainer module={chat}>
          <Panel />
        </ChildContainer>
      )}
    </>
  );
}

const container = createContainer({ modules: [shell], strict: true });
await container.start();
createRoot(document.getElementById('root')!).render(
  <StrictMode>
    <ContainerProvider container={container}>
      <App />
    </ContainerProvider>
  </StrictMode>,
);
