var ms=Object.defineProperty;var gs=Object.getOwnPropertyDescriptor;var u=(i,s,t,e)=>{for(var r=e>1?void 0:e?gs(s,t):s,o=i.length-1,n;o>=0;o--)(n=i[o])&&(r=(e?n(s,t,r):n(r))||r);return e&&r&&ms(s,t,r),r};var Lt=globalThis,Mt=Lt.ShadowRoot&&(Lt.ShadyCSS===void 0||Lt.ShadyCSS.nativeShadow)&&"adoptedStyleSheets"in Document.prototype&&"replace"in CSSStyleSheet.prototype,re=Symbol(),_e=new WeakMap,$t=class{constructor(s,t,e){if(this._$cssResult$=!0,e!==re)throw Error("CSSResult is not constructable. Use `unsafeCSS` or `css` instead.");this.cssText=s,this.t=t}get styleSheet(){let s=this.o,t=this.t;if(Mt&&s===void 0){let e=t!==void 0&&t.length===1;e&&(s=_e.get(t)),s===void 0&&((this.o=s=new CSSStyleSheet).replaceSync(this.cssText),e&&_e.set(t,s))}return s}toString(){return this.cssText}},we=i=>new $t(typeof i=="string"?i:i+"",void 0,re),L=(i,...s)=>{let t=i.length===1?i[0]:s.reduce((e,r,o)=>e+(n=>{if(n._$cssResult$===!0)return n.cssText;if(typeof n=="number")return n;throw Error("Value passed to 'css' function must be a 'css' function result: "+n+". Use 'unsafeCSS' to pass non-literal values, but take care to ensure page security.")})(r)+i[o+1],i[0]);return new $t(t,i,re)},xe=(i,s)=>{if(Mt)i.adoptedStyleSheets=s.map(t=>t instanceof CSSStyleSheet?t:t.styleSheet);else for(let t of s){let e=document.createElement("style"),r=Lt.litNonce;r!==void 0&&e.setAttribute("nonce",r),e.textContent=t.cssText,i.appendChild(e)}},oe=Mt?i=>i:i=>i instanceof CSSStyleSheet?(s=>{let t="";for(let e of s.cssRules)t+=e.cssText;return we(t)})(i):i;var{is:fs,defineProperty:vs,getOwnPropertyDescriptor:ys,getOwnPropertyNames:bs,getOwnPropertySymbols:$s,getPrototypeOf:_s}=Object,Ht=globalThis,ke=Ht.trustedTypes,ws=ke?ke.emptyScript:"",xs=Ht.reactiveElementPolyfillSupport,_t=(i,s)=>i,wt={toAttribute(i,s){switch(s){case Boolean:i=i?ws:null;break;case Object:case Array:i=i==null?i:JSON.stringify(i)}return i},fromAttribute(i,s){let t=i;switch(s){case Boolean:t=i!==null;break;case Number:t=i===null?null:Number(i);break;case Object:case Array:try{t=JSON.parse(i)}catch{t=null}}return t}},Ut=(i,s)=>!fs(i,s),Ae={attribute:!0,type:String,converter:wt,reflect:!1,useDefault:!1,hasChanged:Ut};Symbol.metadata??=Symbol("metadata"),Ht.litPropertyMetadata??=new WeakMap;var D=class extends HTMLElement{static addInitializer(s){this._$Ei(),(this.l??=[]).push(s)}static get observedAttributes(){return this.finalize(),this._$Eh&&[...this._$Eh.keys()]}static createProperty(s,t=Ae){if(t.state&&(t.attribute=!1),this._$Ei(),this.prototype.hasOwnProperty(s)&&((t=Object.create(t)).wrapped=!0),this.elementProperties.set(s,t),!t.noAccessor){let e=Symbol(),r=this.getPropertyDescriptor(s,e,t);r!==void 0&&vs(this.prototype,s,r)}}static getPropertyDescriptor(s,t,e){let{get:r,set:o}=ys(this.prototype,s)??{get(){return this[t]},set(n){this[t]=n}};return{get:r,set(n){let a=r?.call(this);o?.call(this,n),this.requestUpdate(s,a,e)},configurable:!0,enumerable:!0}}static getPropertyOptions(s){return this.elementProperties.get(s)??Ae}static _$Ei(){if(this.hasOwnProperty(_t("elementProperties")))return;let s=_s(this);s.finalize(),s.l!==void 0&&(this.l=[...s.l]),this.elementProperties=new Map(s.elementProperties)}static finalize(){if(this.hasOwnProperty(_t("finalized")))return;if(this.finalized=!0,this._$Ei(),this.hasOwnProperty(_t("properties"))){let t=this.properties,e=[...bs(t),...$s(t)];for(let r of e)this.createProperty(r,t[r])}let s=this[Symbol.metadata];if(s!==null){let t=litPropertyMetadata.get(s);if(t!==void 0)for(let[e,r]of t)this.elementProperties.set(e,r)}this._$Eh=new Map;for(let[t,e]of this.elementProperties){let r=this._$Eu(t,e);r!==void 0&&this._$Eh.set(r,t)}this.elementStyles=this.finalizeStyles(this.styles)}static finalizeStyles(s){let t=[];if(Array.isArray(s)){let e=new Set(s.flat(1/0).reverse());for(let r of e)t.unshift(oe(r))}else s!==void 0&&t.push(oe(s));return t}static _$Eu(s,t){let e=t.attribute;return e===!1?void 0:typeof e=="string"?e:typeof s=="string"?s.toLowerCase():void 0}constructor(){super(),this._$Ep=void 0,this.isUpdatePending=!1,this.hasUpdated=!1,this._$Em=null,this._$Ev()}_$Ev(){this._$ES=new Promise(s=>this.enableUpdating=s),this._$AL=new Map,this._$E_(),this.requestUpdate(),this.constructor.l?.forEach(s=>s(this))}addController(s){(this._$EO??=new Set).add(s),this.renderRoot!==void 0&&this.isConnected&&s.hostConnected?.()}removeController(s){this._$EO?.delete(s)}_$E_(){let s=new Map,t=this.constructor.elementProperties;for(let e of t.keys())this.hasOwnProperty(e)&&(s.set(e,this[e]),delete this[e]);s.size>0&&(this._$Ep=s)}createRenderRoot(){let s=this.shadowRoot??this.attachShadow(this.constructor.shadowRootOptions);return xe(s,this.constructor.elementStyles),s}connectedCallback(){this.renderRoot??=this.createRenderRoot(),this.enableUpdating(!0),this._$EO?.forEach(s=>s.hostConnected?.())}enableUpdating(s){}disconnectedCallback(){this._$EO?.forEach(s=>s.hostDisconnected?.())}attributeChangedCallback(s,t,e){this._$AK(s,e)}_$ET(s,t){let e=this.constructor.elementProperties.get(s),r=this.constructor._$Eu(s,e);if(r!==void 0&&e.reflect===!0){let o=(e.converter?.toAttribute!==void 0?e.converter:wt).toAttribute(t,e.type);this._$Em=s,o==null?this.removeAttribute(r):this.setAttribute(r,o),this._$Em=null}}_$AK(s,t){let e=this.constructor,r=e._$Eh.get(s);if(r!==void 0&&this._$Em!==r){let o=e.getPropertyOptions(r),n=typeof o.converter=="function"?{fromAttribute:o.converter}:o.converter?.fromAttribute!==void 0?o.converter:wt;this._$Em=r;let a=n.fromAttribute(t,o.type);this[r]=a??this._$Ej?.get(r)??a,this._$Em=null}}requestUpdate(s,t,e,r=!1,o){if(s!==void 0){let n=this.constructor;if(r===!1&&(o=this[s]),e??=n.getPropertyOptions(s),!((e.hasChanged??Ut)(o,t)||e.useDefault&&e.reflect&&o===this._$Ej?.get(s)&&!this.hasAttribute(n._$Eu(s,e))))return;this.C(s,t,e)}this.isUpdatePending===!1&&(this._$ES=this._$EP())}C(s,t,{useDefault:e,reflect:r,wrapped:o},n){e&&!(this._$Ej??=new Map).has(s)&&(this._$Ej.set(s,n??t??this[s]),o!==!0||n!==void 0)||(this._$AL.has(s)||(this.hasUpdated||e||(t=void 0),this._$AL.set(s,t)),r===!0&&this._$Em!==s&&(this._$Eq??=new Set).add(s))}async _$EP(){this.isUpdatePending=!0;try{await this._$ES}catch(t){Promise.reject(t)}let s=this.scheduleUpdate();return s!=null&&await s,!this.isUpdatePending}scheduleUpdate(){return this.performUpdate()}performUpdate(){if(!this.isUpdatePending)return;if(!this.hasUpdated){if(this.renderRoot??=this.createRenderRoot(),this._$Ep){for(let[r,o]of this._$Ep)this[r]=o;this._$Ep=void 0}let e=this.constructor.elementProperties;if(e.size>0)for(let[r,o]of e){let{wrapped:n}=o,a=this[r];n!==!0||this._$AL.has(r)||a===void 0||this.C(r,void 0,o,a)}}let s=!1,t=this._$AL;try{s=this.shouldUpdate(t),s?(this.willUpdate(t),this._$EO?.forEach(e=>e.hostUpdate?.()),this.update(t)):this._$EM()}catch(e){throw s=!1,this._$EM(),e}s&&this._$AE(t)}willUpdate(s){}_$AE(s){this._$EO?.forEach(t=>t.hostUpdated?.()),this.hasUpdated||(this.hasUpdated=!0,this.firstUpdated(s)),this.updated(s)}_$EM(){this._$AL=new Map,this.isUpdatePending=!1}get updateComplete(){return this.getUpdateComplete()}getUpdateComplete(){return this._$ES}shouldUpdate(s){return!0}update(s){this._$Eq&&=this._$Eq.forEach(t=>this._$ET(t,this[t])),this._$EM()}updated(s){}firstUpdated(s){}};D.elementStyles=[],D.shadowRootOptions={mode:"open"},D[_t("elementProperties")]=new Map,D[_t("finalized")]=new Map,xs?.({ReactiveElement:D}),(Ht.reactiveElementVersions??=[]).push("2.1.2");var ne=globalThis,Se=i=>i,qt=ne.trustedTypes,Ee=qt?qt.createPolicy("lit-html",{createHTML:i=>i}):void 0,ae="$lit$",I=`lit$${Math.random().toFixed(9).slice(2)}$`,de="?"+I,ks=`<${de}>`,tt=document,kt=()=>tt.createComment(""),At=i=>i===null||typeof i!="object"&&typeof i!="function",le=Array.isArray,Ne=i=>le(i)||typeof i?.[Symbol.iterator]=="function",ie=`[ 	
\f\r]`,xt=/<(?:(!--|\/[^a-zA-Z])|(\/?[a-zA-Z][^>\s]*)|(\/?$))/g,Ce=/-->/g,Te=/>/g,J=RegExp(`>|${ie}(?:([^\\s"'>=/]+)(${ie}*=${ie}*(?:[^ 	
\f\r"'\`<>=]|("|')|))|$)`,"g"),Pe=/'/g,Re=/"/g,Le=/^(?:script|style|textarea|title)$/i,ce=i=>(s,...t)=>({_$litType$:i,strings:s,values:t}),c=ce(1),Me=ce(2),He=ce(3),P=Symbol.for("lit-noChange"),p=Symbol.for("lit-nothing"),Oe=new WeakMap,Q=tt.createTreeWalker(tt,129);function Ue(i,s){if(!le(i)||!i.hasOwnProperty("raw"))throw Error("invalid template strings array");return Ee!==void 0?Ee.createHTML(s):s}var qe=(i,s)=>{let t=i.length-1,e=[],r,o=s===2?"<svg>":s===3?"<math>":"",n=xt;for(let a=0;a<t;a++){let d=i[a],l,m,h=-1,g=0;for(;g<d.length&&(n.lastIndex=g,m=n.exec(d),m!==null);)g=n.lastIndex,n===xt?m[1]==="!--"?n=Ce:m[1]!==void 0?n=Te:m[2]!==void 0?(Le.test(m[2])&&(r=RegExp("</"+m[2],"g")),n=J):m[3]!==void 0&&(n=J):n===J?m[0]===">"?(n=r??xt,h=-1):m[1]===void 0?h=-2:(h=n.lastIndex-m[2].length,l=m[1],n=m[3]===void 0?J:m[3]==='"'?Re:Pe):n===Re||n===Pe?n=J:n===Ce||n===Te?n=xt:(n=J,r=void 0);let v=n===J&&i[a+1].startsWith("/>")?" ":"";o+=n===xt?d+ks:h>=0?(e.push(l),d.slice(0,h)+ae+d.slice(h)+I+v):d+I+(h===-2?a:v)}return[Ue(i,o+(i[t]||"<?>")+(s===2?"</svg>":s===3?"</math>":"")),e]},St=class i{constructor({strings:s,_$litType$:t},e){let r;this.parts=[];let o=0,n=0,a=s.length-1,d=this.parts,[l,m]=qe(s,t);if(this.el=i.createElement(l,e),Q.currentNode=this.el.content,t===2||t===3){let h=this.el.content.firstChild;h.replaceWith(...h.childNodes)}for(;(r=Q.nextNode())!==null&&d.length<a;){if(r.nodeType===1){if(r.hasAttributes())for(let h of r.getAttributeNames())if(h.endsWith(ae)){let g=m[n++],v=r.getAttribute(h).split(I),k=/([.?@])?(.*)/.exec(g);d.push({type:1,index:o,name:k[2],strings:v,ctor:k[1]==="."?It:k[1]==="?"?Bt:k[1]==="@"?jt:st}),r.removeAttribute(h)}else h.startsWith(I)&&(d.push({type:6,index:o}),r.removeAttribute(h));if(Le.test(r.tagName)){let h=r.textContent.split(I),g=h.length-1;if(g>0){r.textContent=qt?qt.emptyScript:"";for(let v=0;v<g;v++)r.append(h[v],kt()),Q.nextNode(),d.push({type:2,index:++o});r.append(h[g],kt())}}}else if(r.nodeType===8)if(r.data===de)d.push({type:2,index:o});else{let h=-1;for(;(h=r.data.indexOf(I,h+1))!==-1;)d.push({type:7,index:o}),h+=I.length-1}o++}}static createElement(s,t){let e=tt.createElement("template");return e.innerHTML=s,e}};function et(i,s,t=i,e){if(s===P)return s;let r=e!==void 0?t._$Co?.[e]:t._$Cl,o=At(s)?void 0:s._$litDirective$;return r?.constructor!==o&&(r?._$AO?.(!1),o===void 0?r=void 0:(r=new o(i),r._$AT(i,t,e)),e!==void 0?(t._$Co??=[])[e]=r:t._$Cl=r),r!==void 0&&(s=et(i,r._$AS(i,s.values),r,e)),s}var Dt=class{constructor(s,t){this._$AV=[],this._$AN=void 0,this._$AD=s,this._$AM=t}get parentNode(){return this._$AM.parentNode}get _$AU(){return this._$AM._$AU}u(s){let{el:{content:t},parts:e}=this._$AD,r=(s?.creationScope??tt).importNode(t,!0);Q.currentNode=r;let o=Q.nextNode(),n=0,a=0,d=e[0];for(;d!==void 0;){if(n===d.index){let l;d.type===2?l=new pt(o,o.nextSibling,this,s):d.type===1?l=new d.ctor(o,d.name,d.strings,this,s):d.type===6&&(l=new Ft(o,this,s)),this._$AV.push(l),d=e[++a]}n!==d?.index&&(o=Q.nextNode(),n++)}return Q.currentNode=tt,r}p(s){let t=0;for(let e of this._$AV)e!==void 0&&(e.strings!==void 0?(e._$AI(s,e,t),t+=e.strings.length-2):e._$AI(s[t])),t++}},pt=class i{get _$AU(){return this._$AM?._$AU??this._$Cv}constructor(s,t,e,r){this.type=2,this._$AH=p,this._$AN=void 0,this._$AA=s,this._$AB=t,this._$AM=e,this.options=r,this._$Cv=r?.isConnected??!0}get parentNode(){let s=this._$AA.parentNode,t=this._$AM;return t!==void 0&&s?.nodeType===11&&(s=t.parentNode),s}get startNode(){return this._$AA}get endNode(){return this._$AB}_$AI(s,t=this){s=et(this,s,t),At(s)?s===p||s==null||s===""?(this._$AH!==p&&this._$AR(),this._$AH=p):s!==this._$AH&&s!==P&&this._(s):s._$litType$!==void 0?this.$(s):s.nodeType!==void 0?this.T(s):Ne(s)?this.k(s):this._(s)}O(s){return this._$AA.parentNode.insertBefore(s,this._$AB)}T(s){this._$AH!==s&&(this._$AR(),this._$AH=this.O(s))}_(s){this._$AH!==p&&At(this._$AH)?this._$AA.nextSibling.data=s:this.T(tt.createTextNode(s)),this._$AH=s}$(s){let{values:t,_$litType$:e}=s,r=typeof e=="number"?this._$AC(s):(e.el===void 0&&(e.el=St.createElement(Ue(e.h,e.h[0]),this.options)),e);if(this._$AH?._$AD===r)this._$AH.p(t);else{let o=new Dt(r,this),n=o.u(this.options);o.p(t),this.T(n),this._$AH=o}}_$AC(s){let t=Oe.get(s.strings);return t===void 0&&Oe.set(s.strings,t=new St(s)),t}k(s){le(this._$AH)||(this._$AH=[],this._$AR());let t=this._$AH,e,r=0;for(let o of s)r===t.length?t.push(e=new i(this.O(kt()),this.O(kt()),this,this.options)):e=t[r],e._$AI(o),r++;r<t.length&&(this._$AR(e&&e._$AB.nextSibling,r),t.length=r)}_$AR(s=this._$AA.nextSibling,t){for(this._$AP?.(!1,!0,t);s!==this._$AB;){let e=Se(s).nextSibling;Se(s).remove(),s=e}}setConnected(s){this._$AM===void 0&&(this._$Cv=s,this._$AP?.(s))}},st=class{get tagName(){return this.element.tagName}get _$AU(){return this._$AM._$AU}constructor(s,t,e,r,o){this.type=1,this._$AH=p,this._$AN=void 0,this.element=s,this.name=t,this._$AM=r,this.options=o,e.length>2||e[0]!==""||e[1]!==""?(this._$AH=Array(e.length-1).fill(new String),this.strings=e):this._$AH=p}_$AI(s,t=this,e,r){let o=this.strings,n=!1;if(o===void 0)s=et(this,s,t,0),n=!At(s)||s!==this._$AH&&s!==P,n&&(this._$AH=s);else{let a=s,d,l;for(s=o[0],d=0;d<o.length-1;d++)l=et(this,a[e+d],t,d),l===P&&(l=this._$AH[d]),n||=!At(l)||l!==this._$AH[d],l===p?s=p:s!==p&&(s+=(l??"")+o[d+1]),this._$AH[d]=l}n&&!r&&this.j(s)}j(s){s===p?this.element.removeAttribute(this.name):this.element.setAttribute(this.name,s??"")}},It=class extends st{constructor(){super(...arguments),this.type=3}j(s){this.element[this.name]=s===p?void 0:s}},Bt=class extends st{constructor(){super(...arguments),this.type=4}j(s){this.element.toggleAttribute(this.name,!!s&&s!==p)}},jt=class extends st{constructor(s,t,e,r,o){super(s,t,e,r,o),this.type=5}_$AI(s,t=this){if((s=et(this,s,t,0)??p)===P)return;let e=this._$AH,r=s===p&&e!==p||s.capture!==e.capture||s.once!==e.once||s.passive!==e.passive,o=s!==p&&(e===p||r);r&&this.element.removeEventListener(this.name,this,e),o&&this.element.addEventListener(this.name,this,s),this._$AH=s}handleEvent(s){typeof this._$AH=="function"?this._$AH.call(this.options?.host??this.element,s):this._$AH.handleEvent(s)}},Ft=class{constructor(s,t,e){this.element=s,this.type=6,this._$AN=void 0,this._$AM=t,this.options=e}get _$AU(){return this._$AM._$AU}_$AI(s){et(this,s)}},De={M:ae,P:I,A:de,C:1,L:qe,R:Dt,D:Ne,V:et,I:pt,H:st,N:Bt,U:jt,B:It,F:Ft},As=ne.litHtmlPolyfillSupport;As?.(St,pt),(ne.litHtmlVersions??=[]).push("3.3.3");var Ie=(i,s,t)=>{let e=t?.renderBefore??s,r=e._$litPart$;if(r===void 0){let o=t?.renderBefore??null;e._$litPart$=r=new pt(s.insertBefore(kt(),o),o,void 0,t??{})}return r._$AI(i),r};var pe=globalThis,M=class extends D{constructor(){super(...arguments),this.renderOptions={host:this},this._$Do=void 0}createRenderRoot(){let s=super.createRenderRoot();return this.renderOptions.renderBefore??=s.firstChild,s}update(s){let t=this.render();this.hasUpdated||(this.renderOptions.isConnected=this.isConnected),super.update(s),this._$Do=Ie(t,this.renderRoot,this.renderOptions)}connectedCallback(){super.connectedCallback(),this._$Do?.setConnected(!0)}disconnectedCallback(){super.disconnectedCallback(),this._$Do?.setConnected(!1)}render(){return P}};M._$litElement$=!0,M.finalized=!0,pe.litElementHydrateSupport?.({LitElement:M});var Ss=pe.litElementPolyfillSupport;Ss?.({LitElement:M});(pe.litElementVersions??=[]).push("4.2.2");var w=i=>(s,t)=>{t!==void 0?t.addInitializer(()=>{customElements.define(i,s)}):customElements.define(i,s)};var Es={attribute:!0,type:String,converter:wt,reflect:!1,hasChanged:Ut},Cs=(i=Es,s,t)=>{let{kind:e,metadata:r}=t,o=globalThis.litPropertyMetadata.get(r);if(o===void 0&&globalThis.litPropertyMetadata.set(r,o=new Map),e==="setter"&&((i=Object.create(i)).wrapped=!0),o.set(t.name,i),e==="accessor"){let{name:n}=t;return{set(a){let d=s.get.call(this);s.set.call(this,a),this.requestUpdate(n,d,i,!0,a)},init(a){return a!==void 0&&this.C(n,void 0,i,a),a}}}if(e==="setter"){let{name:n}=t;return function(a){let d=this[n];s.call(this,a),this.requestUpdate(n,d,i,!0,a)}}throw Error("Unsupported decorator location: "+e)};function _(i){return(s,t)=>typeof t=="object"?Cs(i,s,t):((e,r,o)=>{let n=r.hasOwnProperty(o);return r.constructor.createProperty(o,e),n?Object.getOwnPropertyDescriptor(r,o):void 0})(i,s,t)}function f(i){return _({...i,state:!0,attribute:!1})}var rt=(i,s,t)=>(t.configurable=!0,t.enumerable=!0,Reflect.decorate&&typeof s!="object"&&Object.defineProperty(i,s,t),t);function Et(i,s){return(t,e,r)=>{let o=n=>n.renderRoot?.querySelector(i)??null;if(s){let{get:n,set:a}=typeof e=="object"?t:r??(()=>{let d=Symbol();return{get(){return this[d]},set(l){this[d]=l}}})();return rt(t,e,{get(){let d=n.call(this);return d===void 0&&(d=o(this),(d!==null||this.hasUpdated)&&a.call(this,d)),d}})}return rt(t,e,{get(){return o(this)}})}}var H={ATTRIBUTE:1,CHILD:2,PROPERTY:3,BOOLEAN_ATTRIBUTE:4,EVENT:5,ELEMENT:6},z=i=>(...s)=>({_$litDirective$:i,values:s}),q=class{constructor(s){}get _$AU(){return this._$AM._$AU}_$AT(s,t,e){this._$Ct=s,this._$AM=t,this._$Ci=e}_$AS(s,t){return this.update(s,t)}update(s,t){return this.render(...t)}};var{I:Ts}=De,Be=i=>i;var Fe=i=>i.strings===void 0,je=()=>document.createComment(""),ht=(i,s,t)=>{let e=i._$AA.parentNode,r=s===void 0?i._$AB:s._$AA;if(t===void 0){let o=e.insertBefore(je(),r),n=e.insertBefore(je(),r);t=new Ts(o,n,i,i.options)}else{let o=t._$AB.nextSibling,n=t._$AM,a=n!==i;if(a){let d;t._$AQ?.(i),t._$AM=i,t._$AP!==void 0&&(d=i._$AU)!==n._$AU&&t._$AP(d)}if(o!==r||a){let d=t._$AA;for(;d!==o;){let l=Be(d).nextSibling;Be(e).insertBefore(d,r),d=l}}}return t},W=(i,s,t=i)=>(i._$AI(s,t),i),Ps={},ut=(i,s=Ps)=>i._$AH=s,Ge=i=>i._$AH,Gt=i=>{i._$AR(),i._$AA.remove()};var Ve=z(class extends q{constructor(){super(...arguments),this.key=p}render(i,s){return this.key=i,s}update(i,[s,t]){return s!==this.key&&(ut(i),this.key=s),t}});var We=Symbol.for(""),Rs=i=>{if(i?.r===We)return i?._$litStatic$};var B=(i,...s)=>({_$litStatic$:s.reduce((t,e,r)=>t+(o=>{if(o._$litStatic$!==void 0)return o._$litStatic$;throw Error(`Value passed to 'literal' function must be a 'literal' result: ${o}. Use 'unsafeStatic' to pass non-literal values, but
            take care to ensure page security.`)})(e)+i[r+1],i[0]),r:We}),ze=new Map,he=i=>(s,...t)=>{let e=t.length,r,o,n=[],a=[],d,l=0,m=!1;for(;l<e;){for(d=s[l];l<e&&(o=t[l],(r=Rs(o))!==void 0);)d+=r+s[++l],m=!0;l!==e&&a.push(o),n.push(d),l++}if(l===e&&n.push(s[e]),m){let h=n.join("$$lit$$");(s=ze.get(h))===void 0&&(n.raw=n,ze.set(h,s=n)),t=a}return i(s,...t)},Ke=he(c),co=he(Me),po=he(He);function Ye(i,s){return i?.language===s.language&&i.connected===s.connected&&i.locale===s.locale&&i.themes.darkMode===s.themes.darkMode}function Ct(i){return i?.message??String(i)}function zt(i,s){let t=s==="zh-Hans"?1:0;return(e,r={})=>(i[e]?.[t]??e).replace(/{(\w+)}/g,(o,n)=>String(r[n]??""))}var Vt=class{constructor(s,t){this.hass=s;this.formats=new Map;this.zone=t??s.config.time_zone}time(s,t=!1){let e={12:"h12",24:"h23"}[this.hass.locale.time_format],r=t?"2-digit":void 0;return this.format(s,{hour:"numeric",minute:"2-digit",second:r,hourCycle:e})}longDay(s){return this.format(s,{weekday:"long",day:"numeric",month:"long"})}date(s){return this.stamp(s).slice(0,10)}stamp(s){return this.format(s,{dateStyle:"short",timeStyle:"medium"},"sv-SE")}shortDay(s){let t={weekday:"short",day:"numeric",month:"short",timeZone:"UTC"};return this.format(s,t)}format(s,t,e=this.hass.language){let r=JSON.stringify(t),o=this.formats.get(r)??new Intl.DateTimeFormat(e,{timeZone:this.zone,...t});return this.formats.set(r,o),o.format(new Date(s))}};var Wt=z(class extends q{constructor(i){if(super(i),i.type!==H.PROPERTY&&i.type!==H.ATTRIBUTE&&i.type!==H.BOOLEAN_ATTRIBUTE)throw Error("The `live` directive is not allowed on child or event bindings");if(!Fe(i))throw Error("`live` bindings can only contain a single expression")}render(i){return i}update(i,[s]){if(s===P||s===p)return s;let t=i.element,e=i.name;if(i.type===H.PROPERTY){if(s===t[e])return P}else if(i.type===H.BOOLEAN_ATTRIBUTE){if(!!s===t.hasAttribute(e))return P}else if(i.type===H.ATTRIBUTE&&t.getAttribute(e)===s+"")return P;return ut(i),s}});var Os=/^[\s'#=+\-@＝＋－＠]|^[\d.,/:%eE+\-' ]*\d[\d.,/:%eE+\-' ]*$/,Ns=/^(\d{4}-\d\d-\d\d([ T][\d:+-]+)?|\d\d:\d\d|[1-9]\d{0,9}|\w\w(:\w\w){3,})$/;function Ls(i){return typeof i=="boolean"?i?"yes":"no":typeof i!="string"?String(i??""):`"${(Os.test(i)&&!Ns.test(i)?`'${i}`:i).replaceAll('"','""')}"`}function mt(i){return i.replace(/(..)(?!$)/g,"$1:")}function R(i,s,t){let e=[s,...t].map(o=>`${o.map(Ls).join(",")}\r
`),r=URL.createObjectURL(new Blob(["\uFEFF",...e],{type:"text/csv"}));Object.assign(document.createElement("a"),{href:r,download:`${i}.csv`}).click(),setTimeout(()=>URL.revokeObjectURL(r),1e4)}var Ms={present:"mdi:check-bold",in:"mdi:check-bold",late:"mdi:clock-outline",absent:"mdi:close-thick",expected:"mdi:minus",excused:"mdi:note-text-outline",visitor:"mdi:account-arrow-right",out:"mdi:logout",unknown:"mdi:help"};function Xe(i){return c`<ha-icon icon=${Ms[i]??"mdi:help"} aria-hidden="true"></ha-icon>`}var Kt=L`
  .present, .in { --mark: #1b7f47; --on-mark: #fff; }
  .late { --mark: #ffc233; --on-mark: #2b1d00; }
  .absent, .unknown { --mark: #c62f2f; --on-mark: #fff; }
  .excused { --mark: #5f6b7a; --on-mark: #fff; }
  .visitor, .out { --mark: #1f66c1; --on-mark: #fff; }
  .expected { --mark: transparent; --on-mark: var(--primary-text-color); }
`;var Yt=L`
  :host { display: block; color: var(--primary-text-color); }
  *, *::before { box-sizing: border-box; }
  :focus-visible { outline: 2px solid var(--primary-color); outline-offset: 2px; }
  h2 { margin: 0; font-size: 20px; font-weight: 500; overflow-wrap: anywhere; }
  h3 { margin: 0; font-size: 16px; font-weight: 500; }
  p { margin: 0; line-height: 1.5; }
  ha-icon { --mdc-icon-size: 18px; display: inline-flex; flex: none; }
  .quiet, th, legend, .field span { color: var(--secondary-text-color); }
  .stack { display: grid; gap: 16px; grid-template-columns: minmax(0, 1fr); align-content: start; }
  .bar { display: flex; flex-wrap: wrap; align-items: end; gap: 8px; }
  .bar.centred { align-items: center; }
  .gap { flex: 1; }
  .pair { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(140px, 1fr)); }
  .cards { display: grid; gap: 16px; grid-template-columns: repeat(auto-fill, minmax(290px, 1fr)); }
  .sheet {
    background: var(--card-background-color); border: 1px solid var(--divider-color);
    border-radius: var(--ha-card-border-radius, 12px); overflow-x: auto;
  }
  .padded { padding: 16px; }
  .empty { display: grid; justify-items: center; gap: 12px; padding: 56px 24px; text-align: center; }
  .empty > ha-icon { --mdc-icon-size: 56px; color: var(--primary-color); }
  .empty p { max-width: 46ch; color: var(--secondary-text-color); }
  .empty .bar { justify-content: center; }
  .alert, .notice {
    padding: 10px 14px; border-radius: 8px; overflow-wrap: anywhere;
    border-inline-start: 4px solid var(--tone);
    background: color-mix(in srgb, var(--tone) 14%, var(--card-background-color));
  }
  .alert { --tone: var(--error-color); }
  .notice { --tone: var(--warning-color); }

  button, input, select {
    min-height: 40px; padding: 0 12px; font: inherit; color: inherit;
    border: 1px solid color-mix(in srgb, var(--secondary-text-color) 55%, transparent);
    border-radius: 8px; background: var(--card-background-color);
  }
  button {
    display: inline-flex; align-items: center; gap: 6px; padding: 0 16px;
    border-radius: 20px; font-weight: 500; cursor: pointer;
  }
  button:hover { background: color-mix(in srgb, var(--primary-color) 12%, var(--card-background-color)); }
  button:disabled { opacity: .5; cursor: default; }
  button.main {
    border-color: transparent; color: #fff;
    background: color-mix(in srgb, var(--primary-color) 80%, #000);
  }
  button.danger { color: var(--error-color); border-color: currentColor; }
  button.link {
    min-height: 28px; padding: 0; border: none; border-radius: 2px; background: none;
    color: color-mix(in srgb, var(--primary-color) 75%, var(--primary-text-color));
    text-align: start; overflow-wrap: anywhere;
  }
  button.link:hover { text-decoration: underline; }
  input[type="file"] { padding: 8px; }
  .field { display: grid; gap: 4px; min-width: 0; }
  .field span, legend, th { font-size: 13px; font-weight: 500; }
  .field input, .field select { width: 100%; min-width: 0; }
  fieldset { display: flex; flex-wrap: wrap; gap: 0 16px; margin: 0; padding: 0; border: none; }
  legend { padding: 0; }
  .tick { display: inline-flex; align-items: center; gap: 6px; min-height: 36px; cursor: pointer; }
  .tick input { width: 18px; min-height: 18px; margin: 0; accent-color: var(--primary-color); }
  progress { width: 100%; accent-color: var(--primary-color); }

  table { width: 100%; border-collapse: collapse; font-variant-numeric: tabular-nums; }
  th, td { padding: 8px 16px; text-align: start; }
  th { padding-block: 12px; white-space: nowrap; }
  td { height: 45px; border-top: 1px solid var(--divider-color); overflow-wrap: break-word; }
  .chip, .badge {
    display: inline-flex; align-items: center; gap: 4px; margin: 2px 4px 2px 0; padding: 2px 10px;
    border-radius: 12px; font-size: 13px; background: var(--secondary-background-color);
  }
  .badge { background: var(--mark); color: var(--on-mark); font-weight: 500; white-space: nowrap; }
  .badge.expected { outline: 1px dashed var(--secondary-text-color); outline-offset: -1px; }
  .badge ha-icon { --mdc-icon-size: 14px; }

  dialog {
    width: min(620px, 100vw - 16px); max-width: none; max-height: calc(100dvh - 32px); padding: 0;
    border: none; border-radius: 20px; background: var(--card-background-color); color: inherit;
  }
  dialog::backdrop { background: #0008; }
  dialog form { display: flex; flex-direction: column; gap: 16px; max-height: inherit; padding: 24px; }
  dialog .content {
    display: grid; grid-template-columns: minmax(0, 1fr); gap: 16px;
    margin: -4px; padding: 4px; overflow-y: auto;
  }
  dialog footer { display: flex; flex-wrap: wrap; gap: 8px; }

  @media (max-width: 640px) {
    thead { display: none; }
    table, tbody { display: block; }
    tr { display: flex; flex-wrap: wrap; align-items: center; gap: 2px 16px; padding: 10px 16px; }
    tr + tr { border-top: 1px solid var(--divider-color); }
    td { height: auto; min-width: 0; padding: 0; border: none; }
    td:first-child { flex-basis: 100%; font-weight: 500; }
    td[data-empty] { display: none; }
    td:not(:first-child, [data-title=""])::before {
      content: attr(data-title); margin-inline-end: 6px; font-size: 12px;
      color: var(--secondary-text-color);
    }
    .bar > .field { flex: 1 1 130px; }
    dialog form { padding: 16px; }
  }
`;var Hs=250,x=class extends M{constructor(){super(...arguments);this.error="";this.loadError="";this.isBusy=!1;this.loads=0;this.listener=t=>this.onEvent(t)}t(t,e){return this.site.t(t,e)}connectedCallback(){super.connectedCallback(),this.site.listeners.add(this.listener)}disconnectedCallback(){super.disconnectedCallback(),this.site.listeners.delete(this.listener),window.clearTimeout(this.timer)}willUpdate(t){let e=t.has("site")?t.get("site")?.bridge.online:!0;this.site.bridge.online&&!e&&this.reload()}async load(){}async reload(){let t=++this.loads;try{let e=await this.load();if(t!==this.loads)return;this.loadError="",e?.()}catch(e){t===this.loads&&(this.loadError=Ct(e))}}reloadSoon(){this.timer??=window.setTimeout(async()=>{await this.loading,this.timer=void 0,this.loading=this.reload()},Hs)}onEvent(t){this.follows?.test(t.type)&&this.reloadSoon()}async attempt(t){[this.error,this.isBusy]=["",!0];try{return await t(),!0}catch(e){let r=e.code,o=this.site.word("error",r);return this.error=r&&o!==r?o:Ct(e),!1}finally{this.isBusy=!1}}alert(){let t=this.error||this.loadError;return t?c`<p class="alert" role="alert">${t}</p>`:p}};x.styles=[Kt,Yt],u([_({attribute:!1})],x.prototype,"site",2),u([f()],x.prototype,"error",2),u([f()],x.prototype,"loadError",2),u([f()],x.prototype,"isBusy",2);var Xt=i=>i??p;var Ze=(i,s,t)=>{let e=new Map;for(let r=s;r<=t;r++)e.set(i[r],r);return e},Je=z(class extends q{constructor(i){if(super(i),i.type!==H.CHILD)throw Error("repeat() can only be used in text expressions")}dt(i,s,t){let e;t===void 0?t=s:s!==void 0&&(e=s);let r=[],o=[],n=0;for(let a of i)r[n]=e?e(a,n):n,o[n]=t(a,n),n++;return{values:o,keys:r}}render(i,s,t){return this.dt(i,s,t).values}update(i,[s,t,e]){let r=Ge(i),{values:o,keys:n}=this.dt(s,t,e);if(!Array.isArray(r))return this.ut=n,o;let a=this.ut??=[],d=[],l,m,h=0,g=r.length-1,v=0,k=o.length-1;for(;h<=g&&v<=k;)if(r[h]===null)h++;else if(r[g]===null)g--;else if(a[h]===n[v])d[v]=W(r[h],o[v]),h++,v++;else if(a[g]===n[k])d[k]=W(r[g],o[k]),g--,k--;else if(a[h]===n[k])d[k]=W(r[h],o[k]),ht(i,d[k+1],r[h]),h++,k--;else if(a[g]===n[v])d[v]=W(r[g],o[v]),ht(i,r[h],r[g]),g--,v++;else if(l===void 0&&(l=Ze(n,v,k),m=Ze(a,h,g)),l.has(a[h]))if(l.has(a[g])){let N=m.get(n[v]),se=N!==void 0?r[N]:null;if(se===null){let $e=ht(i,r[h]);W($e,o[v]),d[v]=$e}else d[v]=W(se,o[v]),ht(i,r[h],se),r[N]=null;v++}else Gt(r[g]),g--;else Gt(r[h]),h++;for(;v<=k;){let N=ht(i,d[k+1]);W(N,o[v]),d[v++]=N}for(;h<=g;){let N=r[h++];N!==null&&Gt(N)}return this.ut=n,ut(i,d),P}});var Qe=i=>i.target.value;function y(i,s,t,e={}){let{type:r="text",required:o=!1,hint:n,onChange:a,suggestions:d}=e;return c`<label class="field">
    <span>${i}</span>
    <input name=${s} type=${r} .value=${String(t??"")} ?required=${o}
      autocomplete="off" min=${Xt(r==="number"?0:void 0)}
      list=${Xt(d&&`${s}-list`)} placeholder=${Xt(n)}
      @input=${l=>a?.(Qe(l))}>
  </label>
  ${d?c`<datalist id="${s}-list">${d.map(l=>c`<option value=${l}>`)}</datalist>`:p}`}function A(i,s,t,e,r){return c`<label class="field">
    <span>${i}</span>
    <select name=${s} aria-label=${i} @change=${o=>r?.(Qe(o))}>
      ${e.map(([o,n])=>c`<option value=${o} .selected=${o===t}>${n}</option>`)}
    </select>
  </label>`}function j(i,s,t,e="on",r="checkbox"){return c`<label class="tick">
    <input type=${r} name=${s} value=${e} .checked=${t}><span>${i}</span>
  </label>`}function K(i,s,t,e,r="checkbox"){return c`<fieldset>
    <legend>${i}</legend>
    ${Je(t,([o])=>o,([o,n])=>j(n,s,e.includes(o),o,r))}
  </fieldset>`}function b(i,s,t,e=""){return c`<button type="button" class=${e} @click=${t}>
    ${s?c`<ha-icon icon="mdi:${s}" aria-hidden="true"></ha-icon>`:p}${i}
  </button>`}function O(i,s){return c`<button type="button" class="link" @click=${s}>${i}</button>`}function T(i,s){return c`<div class="sheet"><table>
    <thead><tr>${i.map(t=>c`<th scope="col">${t}</th>`)}</tr></thead>
    <tbody>
      ${s.map(t=>c`<tr>${t.map((e,r)=>c`<td data-title=${i[r]??""} ?data-empty=${!e&&e!==0}>${e}</td>`)}</tr>`)}
    </tbody>
  </table></div>`}function Zt(i,s,t,e){return c`<div class="bar">
    ${s.length?b(i.t("previous"),"chevron-left",()=>e(s.slice(0,-1))):p}
    ${t?b(i.t("nextPage"),"chevron-right",()=>e([...s,t])):p}
  </div>`}function E(i,s,t,e=p){return c`<section class="sheet empty">
    <ha-icon icon="mdi:${i}" aria-hidden="true"></ha-icon>
    <h2>${s}</h2>
    <p>${t}</p>
    <div class="bar">${e}</div>
  </section>`}function ue(i,s){return c`<span class="badge ${s}">${Xe(s)}${i.word("status",s)}</span>`}function Jt(i){return i.length?i.map(s=>c`<span class="chip">${s}</span>`):""}var Us=["normal","open","lockdown"],qs=["forced","held_open","tampered"],ts=300,Tt=class extends x{constructor(){super(...arguments);this.inside=[];this.follows=/^(access_granted|visit_|attendance_|lesson_ended|passback)/}async load(){let t=await this.site.all("attendance/inside","people",{},"person");return()=>{this.inside=t.sort((e,r)=>`${e.place} ${e.name}`.localeCompare(`${r.place} ${r.name}`))}}render(){let{doors:t,door_states:e}=this.site.bridge,r=n=>e[n.id]?.mode==="lockdown",o=t.every(r)?b(this.t("endLockdown"),"shield-off-outline",()=>this.setMode(t,"normal")):b(this.t("lockAllDown"),"shield-lock-outline",()=>this.setMode(t,"lockdown"),"danger");return c`<div class="stack">
      ${this.alert()}
      ${t.length?c`<div class="bar centred"><h2>${this.t("doors")}</h2><span class="gap"></span>${o}</div>
            <div class="cards">${t.map(n=>this.card(n,e[n.id]))}</div>`:E("door",this.t("noDoors"),this.t("noDoorsAdvice"))}
      ${this.rollCall()}
    </div>`}card(t,e){if(!e)return p;let r=a=>()=>this.attempt(()=>this.site.call(a,{door:t.id})),o=e.open===null?"":` · ${this.t(e.open?"isOpen":"isShut")}`,n=()=>this.attempt(()=>this.site.call("clock/accept"));return c`<section class="sheet padded stack" aria-label=${t.name}>
      <div class="bar centred">
        <ha-icon icon=${e.locked?"mdi:lock-outline":"mdi:lock-open-variant-outline"}></ha-icon>
        <h3>${t.name}</h3><span class="gap"></span>
        <span role="status">${this.t(e.locked?"locked":"unlocked")}${o}</span>
      </div>
      ${qs.map(a=>e[a]?c`<p class="alert">${this.t(`event_door_${a}`)}</p>`:p)}
      ${e.message?c`<p class="notice">${e.message}</p>`:p}
      ${e.problem==="clock"?b(this.t("clockIsRight"),"clock-check-outline",n):p}
      <fieldset>
        <legend>${this.t("mode")}</legend>
        ${Us.map(a=>c`<label class="tick">
            <input type="radio" name=${t.id} .checked=${Wt(e.mode===a)}
              @change=${()=>this.setMode([t],a)}>${this.site.word("mode",a)}
          </label>`)}
      </fieldset>
      <div class="bar">
        ${b(this.t("unlock"),"",r("door/unlock"),"main")} ${b(this.t("lock"),"",r("door/lock"))}
      </div>
    </section>`}setMode(t,e){let r=o=>this.site.call("door/mode",{door:o.id,mode:e});this.attempt(async()=>{if((await Promise.all(t.map(r))).some(n=>!n.saved))throw new Error(this.t("notSaved"))})}rollCall(){let t=[this.t("name"),this.t("place"),this.t("since")],e=this.inside.map(r=>[r.name,this.site.nameOf(r.kind==="door"?"doors":"rooms",r.place),this.site.clock.stamp(String(r.since))]);return c`<div class="bar centred">
        <h2>${this.t("insideNow",{count:e.length})}</h2><span class="gap"></span>
        ${e.length?b(this.t("download"),"download",()=>R("inside",t,e)):p}
      </div>
      ${e.length?T(t,e.slice(0,ts)):c`<p class="quiet">${this.t("insideAdvice")}</p>`}
      ${e.length>ts?c`<p class="quiet">${this.t("downloadForAll")}</p>`:p}`}};u([f()],Tt.prototype,"inside",2),Tt=u([w("tapgate-doors")],Tt);var C=class extends x{constructor(){super(...arguments);this.isConfirming=!1}action(){return this.t("save")}async submit(t){return!0}removal(){}firstUpdated(){this.dialog.showModal()}render(){let[t,e]=[this.action(),this.removal()];return c`<dialog aria-labelledby="heading" @close=${()=>this.dispatchEvent(new Event("closed"))}>
      <form @submit=${this.onSubmit}>
        <h2 id="heading">${this.heading()}</h2>
        <div class="content">${this.content()}</div>
        ${this.alert()}
        ${this.isConfirming?c`<p class="alert" role="alert">${e?.warning}</p>`:p}
        <footer>
          ${e?c`<button type="button" class="danger" @click=${()=>this.onRemove(e.remove)}>
                  ${this.t(this.isConfirming?"removeForGood":"remove")}
                </button>`:p}
          <span class="gap"></span>
          <button type="button" @click=${()=>this.dialog.close()}>
            ${this.t(t?"cancel":"close")}
          </button>
          ${t?c`<button class="main" ?disabled=${this.isBusy}>${t}</button>`:p}
        </footer>
      </form>
    </dialog>`}onSubmit(t){t.preventDefault(),this.attempt(async()=>{await this.submit(new FormData(this.form))&&this.dialog.close()})}async onRemove(t){this.isConfirming?await this.attempt(t)&&this.dialog.close():this.isConfirming=!0}};u([Et("dialog")],C.prototype,"dialog",2),u([Et("form")],C.prototype,"form",2),u([f()],C.prototype,"isConfirming",2);function $(i,s){return String(i.get(s)??"").trim()}function gt(i,s){return i.getAll(s).map(String)}var es="important",Ds=" !"+es,Qt=z(class extends q{constructor(i){if(super(i),i.type!==H.ATTRIBUTE||i.name!=="style"||i.strings?.length>2)throw Error("The `styleMap` directive must be used in the `style` attribute and must be the only part in the attribute.")}render(i){return Object.keys(i).reduce((s,t)=>{let e=i[t];return e==null?s:s+`${t=t.includes("-")?t:t.replace(/(?:^(webkit|moz|ms|o)|)(?=[A-Z])/g,"-$&").toLowerCase()}:${e};`},"")}update(i,[s]){let{style:t}=i.element;if(this.ft===void 0)return this.ft=new Set(Object.keys(s)),this.render(s);for(let e of this.ft)s[e]==null&&(this.ft.delete(e),e.includes("-")?t.removeProperty(e):t[e]=null);for(let e in s){let r=s[e];if(r!=null){this.ft.add(e);let o=typeof r=="string"&&r.endsWith(Ds);e.includes("-")||o?t.setProperty(e,o?r.slice(0,-11):r,o?es:""):t[e]=r}}return P}});var Y=["mon","tue","wed","thu","fri","sat","sun"];var Pt=[...Y,"holiday"],me=1440,Is={days:Y.slice(0,5),from:"08:00",to:"17:00"},ss=i=>Number(i.slice(0,2))*60+Number(i.slice(3,5)),ge=i=>i==="00:00"?"24:00":i,fe=i=>i==="24:00"?"00:00":i;function Rt(i,s){let t=({days:e,from:r,to:o})=>{let n=e.map(l=>i.word("day",l)),a=Pt.indexOf(e[0]??"");return`${e.length>2&&e.every((l,m)=>Y[a+m]===l)?`${n[0]}–${n.at(-1)}`:n.join(", ")} ${r}–${o}`};return s.map(t).join("; ")||i.t("always")}var ft=class extends x{constructor(){super(...arguments);this.value=[]}render(){return c`<div class="stack">
      <div class="week" role="img" aria-label=${Rt(this.site,this.value)}>
        ${Pt.map(t=>c`<span>${this.site.word("day",t)}</span><div class="track">${this.bars(t)}</div>`)}
        <span></span>
        <div class="scale quiet">${[0,6,12,18,24].map(t=>c`<span>${t}</span>`)}</div>
      </div>
      ${this.value.length?p:c`<p class="quiet">${this.t("alwaysAdvice")}</p>`}
      ${this.value.map((t,e)=>this.row(t,e))}
      <div>${b(this.t("addHours"),"plus",()=>this.change(this.value.length,Is))}</div>
    </div>`}bars(t){let e=t==="holiday"?"":Y.at(Pt.indexOf(t)-1)??"",r=this.value.flatMap(({days:n,from:a,to:d})=>{let[l,m]=[ss(a),ss(d)],h=n.includes(t)?[[l,m>l?m:me]]:[];return m<l&&n.includes(e)?[...h,[0,m]]:h}),o=(n=0)=>`${100*n/me}%`;return(this.value.length?r:[[0,me]]).map(([n=0,a=0])=>c`<i style=${Qt({left:o(n),width:o(a-n)})}></i>`)}row(t,e){let r=o=>{let n=Pt.filter(a=>t.days.includes(a)!==(a===o));this.change(e,{...t,days:n})};return c`<div class="bar sheet padded">
      <fieldset aria-label=${this.t("days")}>
        ${Pt.map(o=>c`<label class="tick">
            <input type="checkbox" .checked=${Wt(t.days.includes(o))} @change=${()=>r(o)}>${this.site.word("day",o)}
          </label>`)}
      </fieldset>
      ${y(this.t("from"),"from",t.from,{type:"time",onChange:o=>this.change(e,{...t,from:o})})}
      ${y(this.t("to"),"to",fe(t.to),{type:"time",onChange:o=>this.change(e,{...t,to:ge(o)})})}
      <span class="gap"></span>
      ${b(this.t("removeHours"),"",()=>this.change(e))}
    </div>`}change(t,...e){this.value=[...this.value.slice(0,t),...e,...this.value.slice(t+1)]}};ft.styles=[...x.styles,L`
      .week { display: grid; grid-template-columns: auto 1fr; gap: 3px 10px; align-items: center; font-size: 12px; }
      .track { position: relative; height: 14px; border-radius: 4px; background: var(--secondary-background-color); }
      .track i { position: absolute; inset-block: 0; border-radius: 4px; background: var(--primary-color); }
      .scale { display: flex; justify-content: space-between; }
      fieldset { flex-basis: 100%; gap: 0 12px; }
    `],u([_({attribute:!1})],ft.prototype,"value",2),ft=u([w("tapgate-schedule")],ft);var Ot={people:["People","人员"],groups:["Groups","分组"],doors:["Doors","门"],timetable:["Timetable","课程表"],register:["Register","点名册"],reports:["Reports","报表"],wallets:["Wallets","钱包"],log:["Log","日志"],menu:["Sidebar","侧边栏"],bridge:["Bridge","网桥"],noBridge:["No bridge yet","还没有网桥"],noBridgeAdvice:["Start a bridge, and add it under Settings, Devices & services.","请先启动网桥，然后在“设置 → 设备与服务”中添加。"],offline:["The bridge is offline. What you see may be out of date.","网桥已离线，所显示的内容可能已过时。"],save:["Save","保存"],cancel:["Cancel","取消"],close:["Close","关闭"],remove:["Remove","删除"],removeForGood:["Remove for good","确认删除"],import:["Import","导入"],download:["Download CSV","下载 CSV"],downloadForAll:["There are more. The download has them all.","还有更多，下载的文件包含全部内容。"],all:["All","全部"],optional:["Optional","可选"],name:["Name","名称"],id:["ID","编号"],group:["Group","分组"],door:["Door","门"],room:["Room","教室"],reader:["Reader","读卡器"],card:["Card","卡片"],cards:["Cards","卡片"],from:["From","开始"],to:["To","结束"],date:["Date","日期"],time:["Time","时间"],days:["Days","星期"],note:["Note","备注"],details:["Details","详情"],change:["Change","变动"],place:["Place","地点"],status:["Status","状态"],search:["Search","搜索"],searchHint:["Name, ID or card","姓名、编号或卡号"],addPerson:["Add person","添加人员"],noPeople:["Nobody here yet","还没有人员"],noPeopleAdvice:["Import your list of staff or pupils, or add one person and enrol their card with a tap.","导入员工或学生名单，或者添加一位人员并刷卡登记。"],noMatch:["Nobody matches.","没有匹配的人员。"],previous:["Previous","上一页"],nextPage:["Next","下一页"],limits:["Limits","限制"],lost:["lost","已挂失"],noCard:["No card","没有卡片"],fromWhen:["from {when}","自 {when} 起"],untilWhen:["until {when}","至 {when}"],usesLeft:["{count} uses left","剩余 {count} 次"],newGroup:["Put in a new group","加入新分组"],validFrom:["Valid from","生效日期"],validUntil:["Valid until","有效期至"],uses:["Uses left","剩余次数"],noLimit:["No limit","不限"],enabled:["Enabled","启用"],found:["Found again","已找回"],reportLost:["Report lost","挂失"],takeAway:["Take away","收回"],enrol:["Enrol by tap","刷卡登记"],desfireKey:["DESFire key","DESFire 密钥"],readersKey:["As the reader requires","按读卡器的要求"],stop:["Stop","停止"],typeCard:["Or type a UID","或输入 UID"],tapNow:["Tap the new card on {reader} now.","请在 {reader} 上刷新卡。"],eraseWarning:["This erases {name} from the log and every register too. To keep those, untick Enabled instead.","这也会从日志和所有点名册中清除 {name}。如需保留记录，请改为取消“启用”。"],error_no_card:["No new card was tapped in time.","未在时限内刷新卡。"],error_random_uid:["That card or phone makes up a new UID for every tap, so it cannot be enrolled.","该卡片或手机每次都会生成新的 UID，因此无法登记。"],error_lockdown:["The door is in lockdown. Change its mode first.","该门处于封锁状态，请先更改模式。"],error_bridge_offline:["The bridge is offline.","网桥已离线。"],importPeople:["Import people","导入人员"],importLessons:["Import a timetable","导入课程表"],importPeopleAdvice:["A CSV or XLSX file with columns such as ID, Name, Card and Group. You see the changes before they are made.","CSV 或 XLSX 文件，包含学号、姓名、卡号、班级等列。导入前会先显示变动。"],importLessonsAdvice:["An iCalendar file, or a CSV or XLSX file with the columns Subject, Room, Class, Day, Start and End. You see the changes before they are made.","iCalendar 文件，或包含课程、教室、班级、星期、开始、结束各列的 CSV 或 XLSX 文件。导入前会先显示变动。"],file:["File","文件"],options:["Options","选项"],automatic:["From the file","自动"],cardNumbers:["Card numbers","卡号格式"],cards_hex:["Hex","十六进制"],"cards_decimal-be":["Decimal, first byte highest","十进制（首字节为高位）"],"cards_decimal-le":["Decimal, first byte lowest","十进制（首字节为低位）"],dates:["Dates","日期格式"],dates_dmy:["Day, month, year","日、月、年"],dates_mdy:["Month, day, year","月、日、年"],dates_ymd:["Year, month, day","年、月、日"],encoding:["Encoding","编码"],sheet:["Sheet","工作表"],relayDoor:["Door, for esp-rfid","门（用于 esp-rfid）"],skipBadCards:["Skip cards that cannot be read","跳过无法识别的卡号"],skipOtherRooms:["Skip other rooms","跳过其他教室"],eraseMissing:["Erase everybody who is not in the file","清除文件中没有的人员"],removeMissing:["Remove lessons that are not in the file","删除文件中没有的课程"],importCounts:["{added} to add, {changed} to change, {removed} to remove, {unchanged} unchanged","新增 {added}，修改 {changed}，删除 {removed}，不变 {unchanged}"],importRefused:["The file cannot be imported as it is","该文件目前无法导入"],row:["Row {row}:","第 {row} 行："],change_added:["New","新增"],change_changed:["Changed","修改"],change_removed:["Removed","删除"],andMore:["And more.","还有更多。"],addGroup:["Add group","添加分组"],noGroups:["No groups yet","还没有分组"],noGroupsAdvice:["A group is a class, or people who may open the same doors at the same hours. Add one, and then put people in it.","分组可以是班级，也可以是在相同时段可开相同门的人员。请先添加分组，再加入人员。"],nameTaken:["That name is taken. Choose another.","该名称已被使用，请换一个。"],members:["Members","人数"],hours:["Hours","时段"],opens:["Opens","可开的门"],always:["Always","任何时间"],alwaysAdvice:["Without hours, its doors open at any time.","未设置时段时，任何时间都可开门。"],addHours:["Add hours","添加时段"],removeHours:["Remove these hours","删除此时段"],removeGroupWarning:["Its members stay, and lose its doors.","其成员会保留，但不能再开该分组的门。"],holidays:["Holidays","节假日"],addHoliday:["Add holiday","添加节假日"],holidaysAdvice:["On a holiday there are no lessons, and only hours marked Holiday hold.","节假日没有课程，且只有标为“节假日”的时段有效。"],lastDay:["Last day","最后一天"],yearly:["Every year","每年"],removeHolidayWarning:["Lessons and hours will hold on those days.","这些日期将照常上课和开门。"],day_mon:["Mon","周一"],day_tue:["Tue","周二"],day_wed:["Wed","周三"],day_thu:["Thu","周四"],day_fri:["Fri","周五"],day_sat:["Sat","周六"],day_sun:["Sun","周日"],day_holiday:["Holiday","节假日"],noDoors:["No doors yet","还没有门"],noDoorsAdvice:["Add one under “doors” in the bridge's config, name it as a reader's “door”, and restart the bridge.","请在网桥配置的“doors”下添加门，在读卡器的“door”中指定，然后重启网桥。"],lockAllDown:["Lock all doors down","封锁所有门"],endLockdown:["End the lockdown","解除封锁"],locked:["Locked","已上锁"],unlocked:["Unlocked","已开锁"],isOpen:["open","门开"],isShut:["shut","门关"],unlock:["Unlock","开锁"],lock:["Lock","上锁"],mode:["Mode","模式"],mode_normal:["Normal","正常"],mode_open:["Open","常开"],mode_lockdown:["Lockdown","封锁"],clockIsRight:["The bridge's clock is right","网桥的时钟是正确的"],notSaved:["The mode holds, but the bridge could not save it, so a restart would undo it.","模式已生效，但网桥未能保存，重启后将失效。"],insideNow:["Inside now: {count}","当前在场：{count}"],insideAdvice:["People are listed here while they are in a lesson, on a visit, or past an “in” reader.","正在上课、已签到或已从“in”读卡器进入的人员会显示在这里。"],since:["Since","起始时间"],noRooms:["No rooms yet","还没有教室"],noRoomsAdvice:["Give a reader a “room” in the bridge's config, and restart the bridge.","请在网桥配置中为读卡器设置“room”，然后重启网桥。"],noLessons:["No lessons yet","还没有课程"],noLessonsAdvice:["Add a lesson for one of your groups, or import the timetable from a spreadsheet or a calendar.","为某个分组添加课程，或从表格、日历导入课程表。"],addLesson:["Add lesson","添加课程"],lesson:["Lesson","课程"],lateAfter:["Late after (minutes)","迟到时限（分钟）"],termStarts:["Term starts","学期开始"],termEnds:["Term ends","学期结束"],chooseDay:["Choose at least one day.","请至少选择一天。"],lessonAdvice:["Past registers stay as they are. To cancel one date, open it under Register.","以往的点名册不会改变。如需取消某一天的课，请在“点名册”中操作。"],removeLessonWarning:["It leaves the timetable. Its past registers stay.","该课程将从课程表中删除，以往的点名册会保留。"],noLessonsThen:["No lessons on that day","当天没有课程"],noLessonsThenAdvice:["Choose another date, or add lessons under Timetable.","请选择其他日期，或在“课程表”中添加课程。"],cancelLesson:["Cancel on this date","取消当天的课"],restoreLesson:["Hold it after all","恢复当天的课"],isCancelled:["This lesson is cancelled, and counts in no report.","这节课已取消，不计入报表。"],outage:["{what} was unavailable from {from} to {to}. Someone may have come and not been marked.","{what} 在 {from} 至 {to} 期间不可用，可能有人到了但未被记录。"],lastWeeks:["{group} in the last four weeks","{group} 最近四周"],byDay:["Attendance by day","每日出勤"],tapped:["Tapped","刷卡时间"],noPupils:["Nobody is in the group {group}. Put people in it under People.","分组 {group} 中没有人员。请在“人员”中添加。"],correctAdvice:["Choose a name to correct the mark.","点击姓名可更正考勤。"],status_present:["Present","出勤"],status_late:["Late","迟到"],status_absent:["Absent","缺勤"],status_excused:["Excused","请假"],status_visitor:["Visitor","访客"],status_expected:["Not here","未到"],status_as_tapped:["As tapped","以刷卡为准"],report:["Report","报表"],report_attendance_person:["Attendance by person","按人员统计出勤"],report_attendance_day:["Attendance by day","按日期统计出勤"],report_attendance_lesson:["Attendance by lesson","按课程统计出勤"],report_attendance_group:["Attendance by group","按分组统计出勤"],report_attendance_mark:["Every mark","考勤明细"],report_visit_person:["Hours by person","按人员统计工时"],report_visit_day:["Hours by day","按日期统计工时"],report_visit_visit:["Every visit","到访明细"],noRows:["Nothing in that period","该期间没有记录"],noRowsAdvice:["Choose other dates. Rows appear once people have tapped in a lesson or checked in.","请选择其他日期。有人上课刷卡或签到后即会出现记录。"],unsureAdvice:["Where the reader was off during a lesson, an absence may not be one.","上课期间读卡器中断时，缺勤记录可能不准确。"],flag_no_check_out:["No check-out","未签退"],flag_no_check_in:["No check-in","未签到"],column_date:["Date","日期"],column_name:["Name","名称"],column_lesson:["Lesson","课程"],column_room:["Room","教室"],column_group:["Group","分组"],column_groups:["Groups","分组"],column_cards:["Cards","卡片"],column_lost_cards:["Lost cards","挂失卡"],column_valid_from:["Valid from","生效日期"],column_valid_until:["Valid until","有效期至"],column_enabled:["Enabled","启用"],column_uses:["Uses","次数"],column_days:["Days","星期"],column_late_after_minutes:["Late after","迟到时限"],column_cancelled:["Cancelled","停课"],column_status:["Status","状态"],column_tapped_at:["Tapped","刷卡时间"],column_note:["Note","备注"],column_present:["Present","出勤"],column_late:["Late","迟到"],column_absent:["Absent","缺勤"],column_excused:["Excused","请假"],column_unsure:["Absent, reader off","缺勤（读卡器中断）"],column_unavailable_seconds:["Reader off (s)","读卡器中断（秒）"],column_rate:["Rate","出勤率"],column_from:["From","开始"],column_to:["To","结束"],column_hours:["Hours","工时"],column_visits:["Visits","次数"],column_flag:["Flag","异常"],column_flagged:["Flagged","异常"],noWallets:["No wallets yet","还没有钱包"],noWalletsAdvice:["Add one under “wallets” in the bridge's config, and restart the bridge.","请在网桥配置的“wallets”下添加，然后重启网桥。"],noEntriesAdvice:["Choose an earlier date, or top up a card with the action tapgate.wallet_credit.","请选择更早的日期，或使用动作 tapgate.wallet_credit 为卡片充值。"],wallet:["Wallet","钱包"],amount:["Amount","金额"],balance:["Balance","余额"],operation_init:["New wallet","开户"],operation_credit:["Top-up","充值"],operation_debit:["Payment","消费"],state_not_applied:["not applied","未生效"],state_unknown:["unsettled","未结清"],state_conflict:["conflict","冲突"],show:["Show","显示"],log_main:["What matters","主要事件"],log_access:["Granted and denied","允许与拒绝"],log_denied:["Denied","拒绝"],log_alarms:["Alarms","警报"],log_attendance:["Attendance","考勤"],log_changes:["Changes","修改"],log_everything:["Everything","全部事件"],event:["Event","事件"],who:["Who","人员"],erased:["(erased)","（已清除）"],older:["Older","更早"],noEvents:["Nothing to show","没有事件"],noEventsAdvice:["Tap a card, and it appears here at once. Or widen the filters.","刷卡后会立即显示在这里，也可以放宽筛选条件。"],cutShort:["The file has the latest {count} events. Choose dates for the rest.","文件只包含最近 {count} 条事件，其余请按日期筛选后下载。"],event_card_tapped:["Card tapped","刷卡"],event_card_removed:["Card removed","卡片移开"],event_card_enrolled:["Card enrolled","登记卡片"],event_access_granted:["Granted","允许通行"],event_access_denied:["Denied","拒绝通行"],event_door_forced:["Forced open","强行开门"],event_door_held_open:["Held open","门未关"],event_door_tampered:["Tampered with","被拆动"],event_door_unlocked:["Unlocked","开锁"],event_door_locked:["Locked","上锁"],event_door_opened:["Opened","门开"],event_door_closed:["Closed","门关"],event_door_bell:["Bell","门铃"],event_door_mode_changed:["Mode changed","模式变更"],event_reader_paused:["Repeated unknown cards","连续未知卡片"],event_clock_doubted:["Clock in doubt","时钟不可信"],event_attendance_marked:["Marked","考勤"],event_attendance_corrected:["Mark corrected","更正考勤"],event_lesson_started:["Lesson started","上课"],event_lesson_ended:["Lesson ended","下课"],event_visit_started:["Checked in","签到"],event_visit_ended:["Checked out","签退"],event_person_added:["Person added","添加人员"],event_person_changed:["Person changed","修改人员"],event_person_removed:["Person removed","删除人员"],event_people_imported:["People imported","导入人员"],event_group_changed:["Group set","设置分组"],event_group_removed:["Group removed","删除分组"],event_holiday_changed:["Holiday set","设置节假日"],event_lesson_changed:["Lesson set","设置课程"],event_lessons_imported:["Timetable imported","导入课程表"],event_wallet_changed:["Wallet changed","钱包变动"],event_wallet_mismatch:["Unexplained balance","余额异常"],event_request_accepted:["Request accepted","已接受请求"],event_request_refused:["Request refused","已拒绝请求"],checkFailed:["Card failed its check","卡片未通过验证"],proof_desfire:["DESFire key","DESFire 密钥"],proof_classic:["Classic key","Classic 密钥"],proof_originality:["Originality signature","原厂签名"],signer_main:["The bridge's secret","网桥的主密钥"],times:["{count} times","{count} 次"],cause_unsigned:["Not signed","没有签名"],cause_bad_signature:["Wrong signature","签名错误"],cause_incomplete:["Without an ID or a time","缺少编号或时间"],cause_clock_skew:["Stale, or a clock is wrong","已过时，或时钟不准"],cause_replayed:["Sent before","重复发送"],cause_not_permitted:["Not allowed with that secret","该密钥无此权限"],cause_too_many:["Too many requests","请求过多"],by_request:["On request","应请求"],by_button:["Exit button","出门按钮"],by_schedule:["Open hours","开放时段"],why:["Why was this denied?","为什么被拒绝？"],opensDoor:["Opens {door}","可开 {door} 的时段"],never:["Never","不可开"],nowGranted:["Now, this card would open the door.","现在这张卡可以开门。"],nowGrantedIfGenuine:["Now, a card with this UID would open the door only if it passed the reader's check. That takes a tap, and cannot be tried from here.","现在，具有此 UID 的卡片只有通过读卡器的验证才能开门。验证需要刷卡，无法在此处进行。"],nowDenied:["Now, it would be denied: {reason}.","现在仍会被拒绝：{reason}。"],forgive:["Let them in again","允许再次进入"],reason_allowed:["Allowed","允许"],reason_leaving:["Leaving","离开"],reason_unknown_card:["Unknown card","未知卡片"],why_unknown_card:["Nobody held this card. Enrol it for its owner under People.","没有人持有这张卡。请在“人员”中为其持有人登记。"],reason_unauthenticated_card:["Card without the key","卡片没有密钥"],why_unauthenticated_card:["The card did not give the proof that this door requires. It is a copy, another kind of card, or one that has not been given the key. Any name here is that of the UID's holder, who may not have been there.","卡片未能提供这扇门要求的证明：它可能是复制卡、其他类型的卡，或尚未写入密钥。此处的姓名只是该 UID 的持有人，其本人未必在场。"],reason_replayed_exchange:["Card with a wrong proof","卡片的证明有误"],why_replayed_exchange:["The card's proof did not fit this exchange, as with a recording of an earlier tap. Any name here is that of the UID's holder, who may not have been there.","卡片的证明与本次交互不符，像是在重放以前的刷卡记录。此处的姓名只是该 UID 的持有人，其本人未必在场。"],reason_check_interrupted:["Check interrupted","验证中断"],why_check_interrupted:["The card left before its check was over, or the reader failed, so it is not known whether the card is genuine. Hold it on the reader for longer.","验证完成前卡片已移开，或读卡器出现故障，因此无法确定卡片的真伪。请将卡片多放一会儿。"],reason_lost_card:["Lost card","已挂失的卡片"],why_lost_card:["The card had been reported lost. If it has been found, say so under People.","该卡已挂失。如已找回，请在“人员”中恢复。"],reason_disabled:["Disabled","已停用"],why_disabled:["Its holder was not enabled.","其持有人未被启用。"],reason_not_yet_valid:["Not yet valid","尚未生效"],why_not_yet_valid:["It was before the holder's “Valid from”.","还没到持有人的生效日期。"],reason_expired:["Expired","已过期"],why_expired:["It was after the holder's “Valid until”.","已超过持有人的有效期。"],reason_no_permission:["No permission","没有权限"],why_no_permission:["None of the holder's groups opened this door.","持有人所在的分组都不能开这扇门。"],reason_outside_schedule:["Outside the hours","不在允许时段内"],why_outside_schedule:["The holder's groups opened this door only at other hours.","持有人所在的分组只能在其他时段开这扇门。"],reason_holiday:["Holiday","节假日"],why_holiday:["It was a holiday, on which only hours marked Holiday hold.","当天是节假日，只有标为“节假日”的时段有效。"],reason_no_uses_left:["No uses left","次数已用完"],why_no_uses_left:["The holder had used up their number of visits.","持有人的可用次数已用完。"],reason_anti_passback:["Already inside","已在区域内"],why_anti_passback:["The card had come in before, and had not been tapped on the way out.","这张卡此前已进入，且出门时未刷卡。"],reason_lockdown:["Lockdown","封锁中"],why_lockdown:["The door was in lockdown, in which no card opens it.","该门处于封锁状态，任何卡都不能开门。"],reason_interlock:["Interlock","互锁"],why_interlock:["A door that is interlocked with this one was not shut and locked.","与这扇门互锁的门没有关好并上锁。"],reason_clock_unreliable:["Clock in doubt","时钟不可信"],why_clock_unreliable:["The bridge's clock had gone back, so rules that depend on time could not be judged.","网桥的时钟曾回退，因此无法判断与时间有关的规则。"],reason_roster_unavailable:["Roster unreadable","无法读取人员名单"],why_roster_unavailable:["The bridge could not read its roster. Its log says why.","网桥无法读取人员名单，原因见其日志。"],reason_enrolment:["Being enrolled","正在登记"],why_enrolment:["This tap enrolled the card, and such a tap opens nothing.","这次刷卡用于登记，不会开门。"],reason_stale_tap:["Old tap","刷卡已过时"],why_stale_tap:["The card already lay on the reader when that started, or the bridge was held up.","读卡器启动时卡片已在其上，或网桥曾被阻塞。"]};var Bs=500,te=class{constructor(s,t,e){this.hass=s;this.bridge=t;this.listeners=e;this.t=zt(Ot,s.language),this.clock=new Vt(s,t.time_zone)}word(s,t){let e=`${s}_${t}`;return e in Ot?this.t(e):String(t??"")}nameOf(s,t){return this.bridge[s].find(r=>r.id===t)?.name??String(t??"")}call(s,t={},e){return this.hass.connection.sendMessagePromise({type:"tapgate/call",entry_id:this.bridge.entry_id,verb:s,arguments:t,request_id:e})}async all(s,t,e={},r="id"){let o=[],n;for(;;){let a={...e,limit:Bs,after:n},d=await this.call(s,a);if(o.push(...d[t]??[]),!d.more)return o;n=d.after??o.at(-1)[r]}}async today(){return this.clock.date((await this.call("bridge/ping")).time)}};function S(i){return Object.fromEntries(Object.entries(i).filter(([,s])=>s||s===0))}function rs(i,s){return s.some(t=>t.id.toLowerCase()===i.toLowerCase())}var ot=class extends x{constructor(){super(...arguments);this.holidays=[];this.follows=/^(group|holiday|people)_/}async load(){let t=await this.site.all("group/list","groups"),e=await this.site.all("holiday/list","holidays");return()=>{[this.groups,this.holidays]=[t,e.sort((r,o)=>r.from.localeCompare(o.from))]}}render(){let t=h=>()=>{this.editing=h,h||this.reload()},e=b(this.t("addGroup"),"plus",t({group:{id:"",doors:[],schedule:[]}}),"main"),r=[this.t("group"),this.t("members"),this.t("doors"),this.t("hours")],o=h=>h.doors.map(g=>this.site.nameOf("doors",g)),n=h=>h.doors.length?Rt(this.site,h.schedule):"",a=this.groups??[],d=()=>R("groups",r,a.map(h=>[h.id,h.members,o(h).join("; "),n(h)])),{group:l,holiday:m}=this.editing??{};return c`<div class="stack">
      ${this.alert()}
      ${this.groups?.length===0?E("account-multiple-outline",this.t("noGroups"),this.t("noGroupsAdvice"),e):p}
      ${a.length?c`<div class="bar centred"><h2>${this.t("groups")}</h2><span class="gap"></span>${e}${b(this.t("download"),"download",d)}</div>
            ${T(r,a.map(h=>[O(h.id,t({group:h})),h.members,Jt(o(h)),n(h)]))}`:p}
      <div class="bar centred">
        <h2>${this.t("holidays")}</h2><span class="gap"></span>
        ${b(this.t("addHoliday"),"plus",t({holiday:{id:"",from:"",to:"",yearly:!1}}))}
      </div>
      ${this.holidays.length?T([this.t("name"),this.t("from"),this.t("to"),""],this.holidays.map(h=>[O(h.id,t({holiday:h})),h.from,h.to,h.yearly?this.t("yearly"):""])):c`<p class="quiet">${this.t("holidaysAdvice")}</p>`}
      ${l?c`<tapgate-group .site=${this.site} .group=${l} .others=${a} @closed=${t()}></tapgate-group>`:p}
      ${m?c`<tapgate-holiday .site=${this.site} .holiday=${m} .others=${this.holidays} @closed=${t()}></tapgate-holiday>`:p}
    </div>`}};u([f()],ot.prototype,"groups",2),u([f()],ot.prototype,"holidays",2),u([f()],ot.prototype,"editing",2),ot=u([w("tapgate-groups")],ot);var it=class extends C{constructor(){super(...arguments);this.others=[]}heading(){return this.group.id||this.t("addGroup")}content(){let t=this.site.bridge.doors.map(e=>[e.id,e.name]);return c`${this.group.id?p:y(this.t("name"),"id","",{required:!0})}
      ${t.length?K(this.t("opens"),"doors",t,this.group.doors):c`<p class="quiet">${this.t("noDoorsAdvice")}</p>`}
      <h3>${this.t("hours")}</h3>
      <tapgate-schedule .site=${this.site} .value=${this.initialHours}></tapgate-schedule>`}get initialHours(){return this.schedule?.value??this.group.schedule}async submit(t){let e=this.group.id||$(t,"id");if(!this.group.id&&rs(e,this.others))throw new Error(this.t("nameTaken"));return await this.site.call("group/set",{group:{id:e,doors:gt(t,"doors"),schedule:this.schedule.value}}),!0}removal(){let t=()=>this.site.call("group/remove",{group:this.group.id});return this.group.id?{warning:this.t("removeGroupWarning"),remove:t}:void 0}};u([_({attribute:!1})],it.prototype,"group",2),u([_({attribute:!1})],it.prototype,"others",2),u([Et("tapgate-schedule")],it.prototype,"schedule",2),it=u([w("tapgate-group")],it);var vt=class extends C{constructor(){super(...arguments);this.others=[]}heading(){return this.holiday.id||this.t("addHoliday")}content(){let{id:t,from:e,to:r,yearly:o}=this.holiday;return c`${t?p:y(this.t("name"),"id","",{required:!0})}
      <div class="pair">
        ${y(this.t("from"),"from",e,{type:"date",required:!0})}
        ${y(this.t("lastDay"),"to",r,{type:"date"})}
      </div>
      ${j(this.t("yearly"),"yearly",o)}`}async submit(t){let e=this.holiday.id||$(t,"id");if(!this.holiday.id&&rs(e,this.others))throw new Error(this.t("nameTaken"));let r=S({id:e,from:$(t,"from"),to:$(t,"to"),yearly:t.has("yearly")});return await this.site.call("holiday/set",{holiday:r}),!0}removal(){let t=()=>this.site.call("holiday/remove",{holiday:this.holiday.id});return this.holiday.id?{warning:this.t("removeHolidayWarning"),remove:t}:void 0}};u([_({attribute:!1})],vt.prototype,"holiday",2),u([_({attribute:!1})],vt.prototype,"others",2),vt=u([w("tapgate-holiday")],vt);var os=["access_granted","access_denied"],is=["door_forced","door_held_open","door_tampered","reader_paused","clock_doubted","wallet_mismatch","request_refused"],ns=["attendance_marked","attendance_corrected","visit_started","visit_ended"],as=["person_added","person_changed","person_removed","people_imported","card_enrolled","group_changed","group_removed","holiday_changed","lesson_changed","lessons_imported"],ds={main:[...os,...is,...ns,...as,"door_unlocked","door_mode_changed","wallet_changed"],access:os,denied:["access_denied"],alarms:is,attendance:ns,changes:as,everything:[]},js=["unauthenticated_card","replayed_exchange","check_interrupted"],ve=100,Fs=500,ls=1e5,Gs=/^([0-9a-f]{2}[ :-]?){4,10}$/i,nt=class extends x{constructor(){super(...arguments);this.filters={kind:"main",door:"",who:"",from:"",to:""};this.request={};this.latest=[]}async load(){let{kind:t,door:e,who:r,from:o,to:n}=this.filters,a=S({types:ds[t],door:e,from:o,to:n,...await this.someone(r)}),d=await this.search(a,ve);return()=>{[this.request,this.page,this.error]=[a,d,""];for(let l of this.latest)this.add(l)}}async someone(t){if(!t)return{};let{people:e}=await this.site.call("person/list",{search:t,limit:50}),r=n=>[n.id,n.name].some(a=>a.toLowerCase()===t.toLowerCase()),o=e.find(r)??e[0];return!o&&Gs.test(t)?{uid:t.replace(/[ :-]/g,"").toUpperCase()}:{person:o?.id??t}}async search(t,e,r){let o={events:[],before:r??null};do{let n=Math.min(e-o.events.length,500),a=await this.site.call("events/search",{...t,...S({before:o.before}),limit:n});o.events.push(...a.events),o.before=a.before}while(o.before&&o.events.length<e);return o}onEvent(t){this.latest=[...this.latest.slice(-ve),t],t.type!=="person_removed"?this.add(t):(this.latest=[],this.reloadSoon())}add(t){let{types:e=[],from:r="",to:o="9",...n}=this.request,a=this.site.clock.date(t.time),d=Object.entries(n).every(([g,v])=>t[g]===v);if(!(this.page&&d&&r<=a&&a<=o&&(!e.length||e.includes(t.type))))return;let l=this.page.events.filter(g=>g.seq!==t.seq),m=[t,...l].sort((g,v)=>v.seq-g.seq),h=m.slice(0,Math.max(Fs,l.length));this.page={events:h,before:h.length<m.length?h.at(-1)?.seq??null:this.page.before}}render(){let t=l=>m=>{this.filters={...this.filters,[l]:m.trim()},this.reloadSoon()},{kind:e,door:r}=this.filters,o=this.site.bridge.doors.map(l=>[l.id,l.name]),n=[this.t("time"),this.t("event"),this.t("who"),this.t("place"),this.t("details"),""],a=l=>l.type==="access_denied"?O(this.t("why"),()=>{this.asked=l}):"",d=this.page?.events??[];return c`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${A(this.t("show"),"kind",e,Object.keys(ds).map(l=>[l,this.site.word("log",l)]),t("kind"))}
        ${A(this.t("door"),"door",r,[["",this.t("all")],...o],t("door"))}
        ${y(this.t("who"),"who","",{type:"search",hint:this.t("searchHint"),onChange:t("who")})}
        ${y(this.t("from"),"from","",{type:"date",onChange:t("from")})}
        ${y(this.t("to"),"to","",{type:"date",onChange:t("to")})}
        <span class="gap"></span>${b(this.t("download"),"download",()=>this.attempt(()=>this.download()))}
      </div>
      ${d.length?T(n,d.map(l=>[...this.row(l),a(l)])):p}
      ${this.page&&!d.length?E("history",this.t("noEvents"),this.t("noEventsAdvice")):p}
      ${this.page?.before?c`<div>${b(this.t("older"),"chevron-down",()=>this.attempt(()=>this.loadOlder()))}</div>`:p}
      ${this.asked?c`<tapgate-why .site=${this.site} .event=${this.asked} @closed=${()=>{this.asked=void 0}}></tapgate-why>`:p}
    </div>`}row(t){let{site:e}=this,r=t.door?e.nameOf("doors",t.door):t.room?e.nameOf("rooms",t.room):e.nameOf("readers",t.reader),o=["reason","cause","status","mode","flag","operation","by","proof"].map(v=>e.word(v,t[v])),n=[t.lesson_name??t.lesson??t.holiday??t.group,t.note],a=t.erased?this.t("erased"):t.name??t.person??t.uid??e.word("signer",t.signer),l=t.type==="request_refused"&&Number(t.count)>1&&this.t("times",{count:Number(t.count)}),m=[...o,...n,t.verb,l].filter(Boolean).join(" · "),g=t.type==="card_tapped"&&t.verified===!1?this.t("checkFailed"):e.word("event",t.type);return[e.clock.stamp(t.time),g,a,r,m]}async loadOlder(){let{events:t,before:e}=await this.search(this.request,ve,this.page?.before);this.page={events:[...this.page?.events??[],...t],before:e}}async download(){let{events:t,before:e}=await this.search(this.request,ls),r=t.reverse().map(o=>[...this.row(o),mt(o.uid??"")]);if(R("log",["time","event","who","place","details","uid"],r),e)throw new Error(this.t("cutShort",{count:ls}))}};u([f()],nt.prototype,"filters",2),u([f()],nt.prototype,"page",2),u([f()],nt.prototype,"asked",2),nt=u([w("tapgate-log")],nt);var at=class extends C{constructor(){super(...arguments);this.groups=[]}async load(){let{door:t,uid:e,direction:r}=this.event,o=await this.site.call("access/explain",S({door:t,uid:e,direction:r})),n=await this.site.all("group/list","groups");return()=>{[this.today,this.groups]=[o,n.filter(a=>o?.groups.includes(a.id))]}}heading(){return this.t("why")}action(){return this.today?.reason==="anti_passback"?this.t("forgive"):void 0}async submit(){return await this.site.call("door/forgive",{door:this.event.door,person:this.today?.person}),!0}granted(){let{reader:t,reason:e=""}=this.event,o=this.site.bridge.readers.find(n=>n.id===t)?.requires?.length||js.includes(e);return this.t(o?"nowGrantedIfGenuine":"nowGranted")}content(){let{site:t,event:e,today:r}=this,o=t.nameOf("doors",e.door),n=a=>a.doors.includes(e.door??"")?Rt(t,a.schedule):this.t("never");return c`<p class="quiet">${e.name??""} ${e.uid} · ${o} · ${t.clock.stamp(e.time)}</p>
      <h3>${t.word("reason",e.reason)}</h3>
      <p>${t.word("why",e.reason)}</p>
      ${this.groups.length?T([this.t("group"),this.t("opensDoor",{door:o})],this.groups.map(a=>[a.id,n(a)])):p}
      ${r?c`<p class="notice">${r.granted?this.granted():this.t("nowDenied",{reason:t.word("reason",r.reason)})}</p>`:p}`}};u([_({attribute:!1})],at.prototype,"event",2),u([f()],at.prototype,"today",2),u([f()],at.prototype,"groups",2),at=u([w("tapgate-why")],at);var cs=24*1024,Vs=200,zs=200,dt=class extends C{constructor(){super(...arguments);this.kind="people";this.runs=0;this.running=Promise.resolve()}disconnectedCallback(){super.disconnectedCallback(),this.runs++,this.upload&&this.site.call("import/cancel",{upload:this.upload}).catch(()=>{})}heading(){return this.t(this.kind==="people"?"importPeople":"importLessons")}action(){let{state:t,added:e=0,changed:r=0,removed:o=0}=this.preview??{};return t==="done"&&e+r+o?this.t("import"):void 0}content(){let t=this.kind==="people",e=(n,a)=>[["",this.t("automatic")],...a.map(d=>[d,this.site.word(n,d)])],r=this.site.bridge.rooms.map(n=>[n.id,n.name]),o=this.site.bridge.doors.map(n=>[n.id,n.name]);return c`<p class="quiet">${this.t(t?"importPeopleAdvice":"importLessonsAdvice")}</p>
      <div class="stack" @change=${this.onChange}>
        <label class="field"><span>${this.t("file")}</span><input type="file" name="file"></label>
        <details>
          <summary>${this.t("options")}</summary>
          <div class="pair">
            ${t?A(this.t("cardNumbers"),"cards","",e("cards",["hex","decimal-be","decimal-le"])):p}
            ${A(this.t("dates"),"dates","",e("dates",["dmy","mdy","ymd"]))}
            ${y(this.t("encoding"),"encoding","",{hint:this.t("automatic")})}
            ${y(this.t("sheet"),"sheet","",{hint:this.t("automatic")})}
            ${t?A(this.t("relayDoor"),"door","",[["",this.t("automatic")],...o]):A(this.t("room"),"room","",[["",this.t("automatic")],...r])}
            ${t?p:y(this.t("group"),"group","",{hint:this.t("automatic")})}
          </div>
          <fieldset>
            ${t?j(this.t("skipBadCards"),"skip_bad_cards",!1):j(this.t("skipOtherRooms"),"skip_other_rooms",!1)}
            ${j(this.t(t?"eraseMissing":"removeMissing"),"remove_missing",!1)}
          </fieldset>
        </details>
      </div>
      ${this.progress===void 0?p:c`<progress aria-label=${this.t("import")} .value=${this.progress}></progress>`}
      <div class="stack" role="status">${this.preview?this.report(this.preview):p}</div>`}report(t){let{added:e,changed:r,removed:o,unchanged:n,report:a}=t,d=h=>(Array.isArray(h)?h.join(", "):String(h??""))||"–",l=({kind:h,fields:g={}})=>Object.entries(g).filter(([v])=>h==="changed"||v!=="name").map(([v,{from:k,to:N}])=>`${this.site.word("column",v)}: ${h==="added"?"":`${d(k)} → `}${d(N)}`).join("; "),m=a.filter(h=>!h.text);return c`<h3>${t.state==="done"?this.t("importCounts",{added:e,changed:r,removed:o,unchanged:n}):this.t("importRefused")}</h3>
      ${a.map(({kind:h,row:g,text:v})=>v?c`<p class=${h==="note"?"notice":"alert"}>${g?this.t("row",{row:g}):""} ${v}</p>`:p)}
      ${m.length?T([this.t("name"),this.t("change"),this.t("details")],m.map(h=>[h.name,this.site.word("change",h.kind),l(h)])):p}
      ${t.more?c`<p class="quiet">${this.t("andMore")}</p>`:p}`}onChange(t){let e=t.target.name==="file",[r,o]=[new FormData(this.form),++this.runs],n=r.get("file");this.preview=void 0,this.running=this.running.then(()=>this.attempt(async()=>{if(e&&(this.upload=void 0),!n.name||o!==this.runs)return;this.upload??=await this.send(n);let a=await this.run(r,!0);o===this.runs&&(this.preview=a)}).finally(()=>{this.progress=void 0}))}async submit(t){return this.action()?(this.preview=await this.run(t,!1).finally(()=>{this.progress=void 0}),this.preview.state==="done"):!1}async send(t){let e;for(let r=0;r<(t.size||1)&&this.isConnected;r+=cs){this.progress=r/(t.size||1);let o=new Uint8Array(await t.slice(r,r+cs).arrayBuffer()),n=btoa(String.fromCharCode(...o));({upload:e}=await this.site.call("import/upload",{upload:e,offset:r,data:n}))}return e}async run(t,e){let{upload:r,kind:o}=this,n=["cards","dates","encoding","sheet","room","group"].map(l=>[l,$(t,l)]),a=["skip_bad_cards","skip_other_rooms","remove_missing"].map(l=>[l,t.has(l)]),d=$(t,"door")&&[$(t,"door")];for(await this.site.call("import/start",S({upload:r,kind:o,dry_run:e,doors:d,...Object.fromEntries([...n,...a])}));;){let l=await this.site.call("import/status",{upload:r,limit:zs});if(l.message)throw new Error(l.message);if(l.state!=="running")return l;this.progress=(l.done??0)/(l.total||1),await new Promise(m=>setTimeout(m,Vs))}}};u([_()],dt.prototype,"kind",2),u([f()],dt.prototype,"preview",2),u([f()],dt.prototype,"progress",2),dt=u([w("tapgate-import")],dt);var Ws=60,X=class extends C{constructor(){super(...arguments);this.groups=[]}disconnectedCallback(){super.disconnectedCallback(),this.stopEnrolling()}get current(){return this.saved??this.person}heading(){return this.current?.name??this.t("addPerson")}content(){let{person:t}=this,r=[...new Set([...this.groups.map(n=>n.id),...t?.groups??[]])].map(n=>[n,n]),o=(n,a)=>y(n,a,t?.[a],{type:t?.[a]?.includes("T")?"text":"date"});return c`<div class="pair">
        ${y(this.t("name"),"name",t?.name,{required:!0})}
        ${this.current?p:y(this.t("id"),"id","",{hint:this.t("optional")})}
      </div>
      ${r.length?K(this.t("groups"),"groups",r,t?.groups??[]):p}
      ${y(this.t("newGroup"),"groups","",{hint:this.t("optional")})}
      <div class="pair">
        ${o(this.t("validFrom"),"valid_from")} ${o(this.t("validUntil"),"valid_until")}
        ${y(this.t("uses"),"uses",t?.uses,{type:"number",hint:this.t("noLimit")})}
      </div>
      ${j(this.t("enabled"),"enabled",t?.enabled??!0)}
      <h3>${this.t("cards")}</h3>
      ${this.cards()}`}cards(){let{cards:t=[],lost_cards:e=[]}=this.current??{},r=(l,m)=>l.filter(h=>h!==m),o=l=>()=>this.attempt(()=>this.merge(l)),n=this.site.bridge.readers.map(l=>[l.id,l.name]),a=this.site.bridge.aes_keys.map(l=>[l,l]),d=(l,m)=>c`<div class="bar centred">
      <span>${l} ${m?c`<span class="chip">${this.t("lost")}</span>`:p}</span>
      <span class="gap"></span>
      ${m?O(this.t("found"),o({cards:[...t,l]})):O(this.t("reportLost"),o({lost_cards:[...e,l]}))}
      ·
      ${O(this.t("takeAway"),o({cards:r(t,l),lost_cards:r(e,l)}))}
    </div>`;return c`${t.map(l=>d(l,!1))} ${e.map(l=>d(l,!0))}
      <div class="bar">
        ${A(this.t("reader"),"reader",n[0]?.[0]??"",n)}
        ${a.length?A(this.t("desfireKey"),"key","",[["",this.t("readersKey")],...a]):p}
        ${this.enrolment?b(this.t("stop"),"stop",()=>this.stopEnrolling()):b(this.t("enrol"),"credit-card-wireless-outline",()=>this.enrol())}
        ${y(this.t("typeCard"),"card","",{hint:"302D6303"})}
      </div>
      <div role="status">
        ${this.enrolment?c`<p class="notice">${this.t("tapNow",{reader:this.site.nameOf("readers",this.enrolment.reader)})}</p>`:p}
      </div>`}async submit(t){let[e,r]=[$(t,"card"),$(t,"uses")],o={name:$(t,"name"),groups:gt(t,"groups").filter(n=>n.trim()),valid_from:$(t,"valid_from")||null,valid_until:$(t,"valid_until")||null,enabled:t.has("enabled"),...r===(this.sentUses??String(this.person?.uses??""))?{}:{uses:r?Number(r):null},...e?{cards:[...this.current?.cards??[],e]}:{}};if(this.current)await this.merge(o);else{let n={...S({id:$(t,"id")}),...o};this.saved=(await this.site.call("person/add",{person:n})).person}return this.sentUses=r,!0}removal(){let{current:t}=this;return t&&{warning:this.t("eraseWarning",{name:t.name}),remove:()=>this.site.call("person/remove",{person:t.id})}}async merge(t){let e={person:{id:this.current?.id,...t},merge:!0};this.saved=(await this.site.call("person/set",e)).person}async enrol(){if(!this.form.reportValidity())return;let t=new FormData(this.form);await this.attempt(async()=>{this.current||await this.submit(t);let e={id:`panel-${Math.random().toString(36).slice(2)}`,reader:$(t,"reader")},r={person:this.current?.id,reader:e.reader,wait:Ws,...S({key:$(t,"key")})};this.enrolment=e;try{await this.site.call("person/enrol",r,e.id),await this.merge({})}catch(o){if(this.enrolment)throw o}finally{this.enrolment=void 0}})}stopEnrolling(){this.enrolment&&this.site.call("card/cancel",{request_id:this.enrolment.id}).catch(()=>{}),this.enrolment=void 0}};u([_({attribute:!1})],X.prototype,"person",2),u([_({attribute:!1})],X.prototype,"groups",2),u([f()],X.prototype,"saved",2),u([f()],X.prototype,"enrolment",2),X=u([w("tapgate-person")],X);var Ks=50,Ys=["id","name","cards","lost_cards","groups","valid_from","valid_until","enabled","uses"],Xs=/^([0-9a-f]{2}[:-]?){4,10}$/i,Z=class extends x{constructor(){super(...arguments);this.groups=[];this.hasMore=!1;this.follows=/^(person|people|group)_/;this.search="";this.group="";this.trail=[]}async load(){let t=S({group:this.group,after:this.trail.at(-1),limit:Ks}),e=n=>this.site.call("person/list",{...t,...n}),r=await e(S({search:this.search}));!r.people.length&&Xs.test(this.search)&&(r=await e({uid:this.search}).catch(()=>r));let o=await this.site.all("group/list","groups");return()=>{[this.people,this.hasMore,this.groups]=[r.people,r.more,o]}}render(){let t=[b(this.t("addPerson"),"plus",()=>this.edit("new"),"main"),b(this.t("import"),"upload",()=>this.edit("import"))],e=this.people?.length===0&&!(this.search||this.group||this.trail.length);return c`<div class="stack">
      ${this.alert()}
      ${e?E("account-group-outline",this.t("noPeople"),this.t("noPeopleAdvice"),t):this.list(t)}
      ${this.dialog()}
    </div>`}list(t){let e=this.groups.map(a=>[a.id,a.id]),r=a=>{a(),this.trail=[],this.reloadSoon()},o=a=>{this.trail=a,this.reload()},n=[this.t("name"),this.t("id"),this.t("cards"),this.t("groups"),this.t("limits")];return c`<div class="bar">
        ${y(this.t("search"),"search","",{type:"search",hint:this.t("searchHint"),onChange:a=>r(()=>{this.search=a.trim()})})}
        ${A(this.t("group"),"group",this.group,[["",this.t("all")],...e],a=>r(()=>{this.group=a}))}
        <span class="gap"></span>
        ${t} ${b(this.t("download"),"download",()=>this.attempt(()=>this.download()))}
      </div>
      ${this.people?.length?T(n,this.people.map(a=>this.row(a))):p}
      ${this.people?.length===0?c`<p class="quiet">${this.t("noMatch")}</p>`:p}
      ${Zt(this.site,this.trail,this.hasMore?this.people?.at(-1)?.id:void 0,o)}`}row(t){let e=t.lost_cards.map(o=>`${o} (${this.t("lost")})`),r=[t.enabled?"":this.t("reason_disabled"),t.valid_from&&this.t("fromWhen",{when:t.valid_from.replace("T"," ")}),t.valid_until&&this.t("untilWhen",{when:t.valid_until.replace("T"," ")}),t.uses===null?"":this.t("usesLeft",{count:t.uses})];return[O(t.name,()=>this.edit(t)),t.id,[...t.cards,...e].join(", ")||c`<span class="quiet">${this.t("noCard")}</span>`,Jt(t.groups),r.filter(Boolean).join(", ")]}edit(t){this.editing=t}dialog(){let t=()=>{this.editing=void 0,this.reload()};if(this.editing==="import")return c`<tapgate-import .site=${this.site} kind="people" @closed=${t}></tapgate-import>`;let e=this.editing==="new"?void 0:this.editing;return this.editing?c`<tapgate-person .site=${this.site} .person=${e} .groups=${this.groups} @closed=${t}></tapgate-person>`:p}async download(){let t=await this.site.all("person/list","people",S({search:this.search,group:this.group})),e=o=>o.map(mt).join("; "),r=t.map(o=>[o.id,o.name,e(o.cards),e(o.lost_cards),o.groups.join("; "),o.valid_from,o.valid_until,o.enabled,o.uses]);R("people",Ys,r)}};u([f()],Z.prototype,"people",2),u([f()],Z.prototype,"groups",2),u([f()],Z.prototype,"hasMore",2),u([f()],Z.prototype,"editing",2),Z=u([w("tapgate-people")],Z);var ye=["present","late","excused","absent"],Zs=31;function be(i){return typeof i=="number"?`${Math.round(i*100)}%`:"–"}var lt=class extends M{constructor(){super(...arguments);this.days=[]}render(){return c`<ol tabindex="0" aria-label=${this.site.t("byDay")}>${this.days.slice(-Zs).map(t=>this.day(t))}</ol>
      <ul>${ye.map(t=>c`<li><i class=${t}></i>${this.site.word("status",t)}</li>`)}</ul>`}day(t){let e=ye.map(r=>`${this.site.word("status",r)} ${t[r]}`).join(", ");return c`<li title=${e}>
      <b>${be(t.rate)}</b>
      <div class="bar" role="img" aria-label=${e}>
        ${ye.map(r=>t[r]?c`<i class=${r} style=${Qt({flex:Number(t[r])})}></i>`:p)}
      </div>
      <small>${String(t.date).slice(5)}</small>
    </li>`}};lt.styles=[Kt,L`
      ol, ul { display: flex; margin: 0; padding: 0; list-style: none; font-size: 12px; }
      ol { gap: 6px; overflow-x: auto; }
      ol li { display: grid; flex: 1 0 40px; max-width: 72px; gap: 4px; text-align: center; }
      .bar { display: flex; flex-direction: column-reverse; gap: 1px; height: 120px; border-radius: 6px; overflow: hidden; }
      small { color: var(--secondary-text-color); font-size: inherit; }
      i { display: block; background-color: var(--mark); }
      .late { background-image: radial-gradient(#0006 1px, transparent 1.5px); background-size: 6px 6px; }
      .excused { background-image: repeating-linear-gradient(0deg, #fff5 0 1px, transparent 0 5px); }
      .absent { background-image: repeating-linear-gradient(45deg, #fff6 0 2px, transparent 0 7px); }
      ul { flex-wrap: wrap; gap: 4px 16px; margin-top: 12px; }
      ul li { display: flex; align-items: center; gap: 6px; }
      ul i { width: 14px; height: 14px; border-radius: 3px; }
    `],u([_({attribute:!1})],lt.prototype,"site",2),u([_({attribute:!1})],lt.prototype,"days",2),lt=u([w("tapgate-chart")],lt);var ps=["present","late","absent","excused"],Js=27*864e5;function Qs(i,s){let[t,e]=[Number(i.present)+Number(i.late),Number(i.absent)+s];return s?{...i,absent:e,rate:t/(t+e)}:i}var F=class extends x{constructor(){super(...arguments);this.date="";this.days=[];this.follows=/^(attendance|lesson|person|people|holiday)/;this.lesson=""}async load(){let{time:t}=await this.site.call("bridge/ping"),e=this.date||this.site.clock.date(t),{sittings:r}=await this.site.call("lesson/calendar",{from:e,to:e}),o=r.find(l=>l.lesson===this.lesson)??r.find(l=>l.ends>t)??r.at(-1),n=new Date(Date.parse(e)-Js).toISOString().slice(0,10),[a,d]=await Promise.all([o&&this.site.call("attendance/register",{lesson:o.lesson,date:e}),o?this.site.all("attendance/report","rows",{from:n,to:e,by:"day",group:o.group}):[]]);return()=>{[this.date,this.sittings,this.register,this.days]=[e,r,a,d],this.lesson=o?.lesson??this.lesson}}render(){let{clock:t}=this.site,e=(this.sittings??[]).map(o=>[o.lesson,`${t.time(o.starts)} ${o.name} · ${o.group} · ${this.site.nameOf("rooms",o.room)}`]),r=(o,n)=>{[this.date,this.lesson]=[o||this.date,n],o&&this.reload()};return c`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${y(this.t("date"),"date",this.date,{type:"date",onChange:o=>r(o,this.lesson)})}
        ${e.length?A(this.t("lesson"),"lesson",this.lesson,e,o=>r(this.date,o)):p}
        <span class="gap"></span>${this.register?this.actions(this.register):p}
      </div>
      ${this.register?this.sheet(this.register):p}
      ${this.sittings?.length===0?E("clipboard-list-outline",this.t("noLessonsThen"),this.t("noLessonsThenAdvice")):p}
    </div>`}actions({lesson:t,marks:e}){let{lesson:r,date:o,cancelled:n}=t,a=()=>this.attempt(()=>this.site.call("lesson/cancel",{lesson:r,date:o,cancelled:!n})),d=["date","lesson","person","name","status","tapped_at","note"],l=()=>e.map(m=>[o,t.name,m.person,m.name,m.status,m.tapped_at&&this.site.clock.stamp(m.tapped_at),m.note]);return[b(this.t(n?"restoreLesson":"cancelLesson"),"",a),b(this.t("download"),"download",()=>R(`register-${o}`,d,l()))]}sheet({lesson:t,marks:e,outages:r}){let{clock:o}=this.site,n=g=>()=>{this.editing=g,g||this.reload()},a=({tapped_at:g,tapped:v,status:k})=>g&&`${o.time(g)}${v===k?"":` (${this.site.word("status",v)})`}`,d=({note:g,by:v,corrected:k})=>[g,k&&v&&`— ${v}`].filter(Boolean).join(" "),l=e.filter(g=>g.status==="expected").length,m=this.days.map(g=>g.date===t.date?Qs(g,l):g),h=[...new Set([...ps,...e.map(g=>g.status)])].map(g=>c`<span class="bar centred"><b>${e.filter(v=>v.status===g).length}</b> ${ue(this.site,g)}</span>`);return c`${t.cancelled?c`<p class="notice">${this.t("isCancelled")}</p>`:p}
      ${r.map(({reader:g,from:v,to:k})=>{let N=g?this.site.nameOf("readers",g):this.site.bridge.name;return c`<p class="notice">${this.t("outage",{what:N,from:o.time(v,!0),to:o.time(k,!0)})}</p>`})}
      ${this.days.length?c`<section class="sheet padded stack">
              <h3>${this.t("lastWeeks",{group:t.group})}</h3>
              <tapgate-chart .site=${this.site} .days=${m}></tapgate-chart>
            </section>`:p}
      <div class="bar centred">${h}</div>
      ${e.length?T([this.t("name"),this.t("status"),this.t("tapped"),this.t("note")],e.map(g=>[O(g.name,n(g)),ue(this.site,g.status),a(g),d(g)])):c`<p class="quiet">${this.t("noPupils",{group:t.group})}</p>`}
      ${e.length?c`<p class="quiet">${this.t("correctAdvice")}</p>`:p}
      ${this.editing?c`<tapgate-mark .site=${this.site} .mark=${this.editing} .sitting=${t} @closed=${n()}></tapgate-mark>`:p}`}};u([f()],F.prototype,"date",2),u([f()],F.prototype,"sittings",2),u([f()],F.prototype,"register",2),u([f()],F.prototype,"days",2),u([f()],F.prototype,"editing",2),F=u([w("tapgate-register")],F);var yt=class extends C{heading(){return this.mark.name}content(){let s=[...ps,"as_tapped"].map(e=>[e,this.site.word("status",e)]),t=this.mark.corrected?this.mark.status:"as_tapped";return c`<p class="quiet">${this.sitting.name}, ${this.site.clock.shortDay(this.sitting.date)}</p>
      ${K(this.t("status"),"status",s,[t],"radio")}
      ${y(this.t("note"),"note",this.mark.note)}`}async submit(s){let{lesson:t,date:e}=this.sitting,r=S({person:this.mark.person,status:$(s,"status"),note:$(s,"note")});return await this.site.call("attendance/mark",{lesson:t,date:e,...r}),!0}};u([_({attribute:!1})],yt.prototype,"mark",2),u([_({attribute:!1})],yt.prototype,"sitting",2),yt=u([w("tapgate-mark")],yt);var tr=200,er=["tapped_at","from","to","tapped_in","tapped_out"],sr=["person","corrected","visit","tapped_in","tapped_out","unavailable_seconds"],rr=["person","day","lesson","group","mark"].map(i=>`attendance_${i}`),or=["person","day","visit"].map(i=>`visit_${i}`),G=class extends x{constructor(){super(...arguments);this.filters={from:"",to:"",kind:"",group:""};this.days=[];this.trail=[];this.lessons=[]}get kinds(){let{rooms:t}=this.site.bridge,e=t.some(o=>!o.has_lessons);return[...!e||t.some(o=>o.has_lessons)?rr:[],...e?or:[]]}request(){let{from:t,to:e,kind:r,group:o}=this.filters,[n,a]=r.split("_"),d=a==="mark"||a==="visit";return[`${n}/report`,S({from:t,to:e,by:!d&&a,group:n==="attendance"&&o})]}async load(){if(!this.groups){let n=await this.site.today(),a={from:`${n.slice(0,8)}01`,to:n,kind:this.kinds[0]??""};this.filters={...this.filters,...a,...S(this.filters)},this.lessons=await this.site.all("lesson/list","lessons"),this.groups=await this.site.all("group/list","groups")}let[t,e]=this.request();if(!(e.from&&e.to&&e.from<=e.to))return;let r=await this.site.call(t,{...e,limit:tr,after:this.trail.at(-1)}),o=t==="visit/report"?[]:await this.site.all(t,"rows",{...e,by:"day"});return()=>{[this.page,this.days]=[r&&{...r,rows:this.withGroups(r.rows)},o]}}render(){let t=m=>h=>{this.filters={...this.filters,[m]:h},this.trail=[],this.reloadSoon()},e=m=>{this.trail=m,this.reload()},{from:r,to:o,kind:n,group:a}=this.filters,d=(this.groups??[]).map(m=>[m.id,m.id]),l=()=>{this.editing=void 0,this.reload()};return c`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${A(this.t("report"),"kind",n,this.kinds.map(m=>[m,this.site.word("report",m)]),t("kind"))}
        ${y(this.t("from"),"from",r,{type:"date",onChange:t("from")})}
        ${y(this.t("to"),"to",o,{type:"date",onChange:t("to")})}
        ${n.startsWith("visit")?p:A(this.t("group"),"group",a,[["",this.t("all")],...d],t("group"))}
        <span class="gap"></span>
        ${this.page?.rows.length?b(this.t("download"),"download",()=>this.attempt(()=>this.download()),"main"):p}
      </div>
      ${this.days.length?c`<tapgate-chart class="sheet padded" .site=${this.site} .days=${this.days}></tapgate-chart>`:p}
      ${this.page?.rows[0]?this.table(this.page.rows,Object.keys(this.page.rows[0])):p}
      ${Zt(this.site,this.trail,this.page?.more?this.page.after:void 0,e)}
      ${this.page?.rows.length===0?E("chart-bar",this.t("noRows"),this.t("noRowsAdvice")):p}
      ${this.editing?c`<tapgate-visit .site=${this.site} .visit=${this.editing} @closed=${l}></tapgate-visit>`:p}
    </div>`}withGroups(t){if(this.filters.kind!=="attendance_lesson")return t;let e=new Map(this.lessons.map(r=>[r.id,r.group]));return t.map(({lesson:r,name:o,...n})=>({lesson:r,name:o,group:e.get(String(r))??r,...n}))}table(t,e){let r=t.some(d=>d.unsure||d.unavailable_seconds),o=[...sr,...e.includes("name")&&!e.includes("date")?["lesson"]:[]],n=e.filter(d=>d==="unsure"||d==="unavailable_seconds"?r:!o.includes(d)),a=(d,l)=>l==="name"&&d.visit?O(String(d.name),()=>{this.editing=d}):l==="rate"?be(d.rate):l==="status"||l==="flag"?this.site.word(l,d[l]):this.plain(d,l);return c`${T(n.map(d=>this.site.word("column",d)),t.map(d=>n.map(l=>a(d,l))))}
      ${r?c`<p class="quiet">${this.t("unsureAdvice")}</p>`:p}`}plain(t,e){let r=t[e];return e==="rate"&&r!==null?Math.round(1e3*Number(r))/10:r&&er.includes(e)?this.site.clock.stamp(String(r)):r}async download(){let[t,e]=this.request(),r=this.withGroups(await this.site.all(t,"rows",e)),o=Object.keys(r[0]??{}),{kind:n,from:a,to:d}=this.filters;R(`${n}-${a}-${d}`,o.map(l=>l==="rate"?"rate %":l),r.map(l=>o.map(m=>this.plain(l,m))))}};u([f()],G.prototype,"filters",2),u([f()],G.prototype,"page",2),u([f()],G.prototype,"days",2),u([f()],G.prototype,"groups",2),u([f()],G.prototype,"editing",2),G=u([w("tapgate-reports")],G);var Nt=class extends C{heading(){return String(this.visit.name)}typed(s){return this.visit[s]?this.site.clock.stamp(String(this.visit[s])).replace(" ","T"):""}content(){let s={type:"datetime-local"};return c`<div class="pair">
        ${y(this.t("from"),"from",this.typed("from").slice(0,16),s)} ${y(this.t("to"),"to",this.typed("to").slice(0,16),s)}
      </div>
      ${y(this.t("note"),"note",this.visit.note)}`}async submit(s){let t=r=>$(s,r)===this.typed(r).slice(0,16)?this.typed(r):$(s,r),e={from:t("from"),to:t("to")};return await this.site.call("visit/correct",S({visit:this.visit.visit,note:$(s,"note"),...e})),!0}};u([_({attribute:!1})],Nt.prototype,"visit",2),Nt=u([w("tapgate-visit")],Nt);var hs=["id","name","room","group","days","from","to","late_after_minutes","valid_from","valid_until","cancelled"],ir={id:"",name:"",group:"",days:[],from:"",to:"",late_after_minutes:5,valid_from:null,valid_until:null,cancelled:[]},V=class extends x{constructor(){super(...arguments);this.groups=[];this.room="";this.follows=/^lessons?_(changed|removed|imported)/}async load(){let t=await this.site.all("lesson/list","lessons"),e=await this.site.all("group/list","groups");return()=>{[this.lessons,this.groups]=[t.sort((r,o)=>r.from.localeCompare(o.from)),e]}}render(){let t=this.site.bridge.rooms.filter(d=>d.has_lessons),e=this.room||t[0]?.id;if(!e)return E("school-outline",this.t("noRooms"),this.t("noRoomsAdvice"));let r=[b(this.t("addLesson"),"plus",()=>this.edit({...ir,room:e}),"main"),b(this.t("import"),"upload",()=>this.edit("import"))],o=this.lessons?.filter(d=>d.room===e)??[],n=Y.filter((d,l)=>l<5||o.some(m=>m.days.includes(d))),a=t.map(d=>[d.id,d.name]);return c`<div class="stack">
      ${this.alert()}
      ${this.lessons?.length===0?E("calendar-blank-outline",this.t("noLessons"),this.t("noLessonsAdvice"),r):c`<div class="bar">
              ${A(this.t("room"),"room",e,a,d=>{this.room=d})}
              <span class="gap"></span>${r}${b(this.t("download"),"download",()=>this.download())}
            </div>
            <div class="week">${n.map(d=>this.day(d,o))}</div>`}
      ${this.dialog()}
    </div>`}day(t,e){let r=({valid_from:o,valid_until:n})=>o||n?c`<span class="quiet">${o} – ${n}</span>`:p;return c`<section class="stack" aria-label=${this.site.word("day",t)}>
      <h3>${this.site.word("day",t)}</h3>
      ${e.filter(o=>o.days.includes(t)).map(o=>c`<button @click=${()=>this.edit(o)}>
            <span class="quiet">${o.from}–${o.to}</span>${o.name}
            <span class="quiet">${o.group}</span>${r(o)}
          </button>`)}
    </section>`}edit(t){this.editing=t,t||this.reload()}dialog(){let t=()=>this.edit();return this.editing==="import"?c`<tapgate-import .site=${this.site} kind="lessons" @closed=${t}></tapgate-import>`:this.editing?c`<tapgate-lesson .site=${this.site} .lesson=${this.editing} .groups=${this.groups} @closed=${t}></tapgate-lesson>`:p}download(){let t=e=>hs.map(r=>e[r]).map(r=>Array.isArray(r)?r.join("; "):r);R("timetable",[...hs],(this.lessons??[]).map(t))}};V.styles=[...x.styles,L`
      .week { display: grid; gap: 12px; grid-template-columns: repeat(auto-fit, minmax(145px, 1fr)); }
      .week section { gap: 8px; }
      .week button {
        display: grid; justify-items: start; gap: 2px; padding: 10px 12px; text-align: start;
        border-color: var(--divider-color); border-inline-start: 4px solid var(--primary-color);
        border-radius: 8px; overflow-wrap: anywhere;
      }
      .week .quiet { font-size: 13px; font-weight: 400; }
    `],u([f()],V.prototype,"lessons",2),u([f()],V.prototype,"groups",2),u([f()],V.prototype,"room",2),u([f()],V.prototype,"editing",2),V=u([w("tapgate-timetable")],V);var bt=class extends C{constructor(){super(...arguments);this.groups=[]}heading(){return this.lesson.name||this.t("addLesson")}content(){let{lesson:t}=this,e=this.site.bridge.rooms.filter(n=>n.has_lessons),r=this.groups.map(n=>n.id),o=Y.map(n=>[n,this.site.word("day",n)]);return c`${y(this.t("name"),"name",t.name,{required:!0})}
      <div class="pair">
        ${y(this.t("group"),"group",t.group,{required:!0,suggestions:r})}
        ${A(this.t("room"),"room",t.room,e.map(n=>[n.id,n.name]))}
      </div>
      ${K(this.t("days"),"days",o,t.days)}
      <div class="pair">
        ${y(this.t("from"),"from",t.from,{type:"time",required:!0})}
        ${y(this.t("to"),"to",fe(t.to),{type:"time",required:!0})}
        ${y(this.t("lateAfter"),"late",t.late_after_minutes,{type:"number",required:!0})}
      </div>
      <div class="pair">
        ${y(this.t("termStarts"),"valid_from",t.valid_from,{type:"date"})}
        ${y(this.t("termEnds"),"valid_until",t.valid_until,{type:"date"})}
      </div>
      ${t.id?c`<p class="quiet">${this.t("lessonAdvice")}</p>`:p}`}async submit(t){let e=$(t,"name"),r=e.toLowerCase().replace(/[^\p{L}\p{N}]+/gu,"-").slice(0,30);if(!t.has("days"))throw new Error(this.t("chooseDay"));let o={id:this.lesson.id||`${r}-${Math.random().toString(36).slice(2,8)}`,name:e,room:$(t,"room"),group:$(t,"group"),days:gt(t,"days"),from:$(t,"from"),to:ge($(t,"to")),late_after_minutes:Number($(t,"late")),valid_from:$(t,"valid_from")||null,valid_until:$(t,"valid_until")||null};return await this.site.call("lesson/set",{lesson:o}),!0}removal(){let t=()=>this.site.call("lesson/remove",{lesson:this.lesson.id});return this.lesson.id?{warning:this.t("removeLessonWarning"),remove:t}:void 0}};u([_({attribute:!1})],bt.prototype,"lesson",2),u([_({attribute:!1})],bt.prototype,"groups",2),bt=u([w("tapgate-lesson")],bt);var us=200,nr=/^([0-9a-f]{2}[ :-]?){4,10}$/i,ct=class extends x{constructor(){super(...arguments);this.filters={wallet:"",uid:"",from:"",to:""};this.follows=/^wallet_/}async load(){if(!this.entries&&!this.filters.from){let o=await this.site.today();this.filters={...this.filters,from:this.filters.from||o}}let{uid:t}=this.filters;if(t&&!nr.test(t))return;let e=await this.site.all("wallet/ledger","entries",S(this.filters),"entry"),r=t?await this.site.all("person/list","people",{uid:t}):[];return()=>{[this.entries,this.holder,this.error]=[e.reverse(),r[0],""]}}render(){let{wallets:t}=this.site.bridge;if(!t.length)return E("wallet-outline",this.t("noWallets"),this.t("noWalletsAdvice"));let e=m=>h=>{this.filters={...this.filters,[m]:h.trim()},this.reloadSoon()},{wallet:r,from:o,to:n}=this.filters,a=t.map(m=>[m.id,m.name]),d=[this.t("time"),this.t("card"),this.t("wallet"),this.t("change"),this.t("amount"),this.t("balance"),this.t("reader")],l=this.entries??[];return c`<div class="stack">
      ${this.alert()}
      <div class="bar">
        ${A(this.t("wallet"),"wallet",r,[["",this.t("all")],...a],e("wallet"))}
        ${y(this.t("card"),"uid","",{hint:"302D6303",onChange:e("uid")})}
        ${y(this.t("from"),"from",o,{type:"date",onChange:e("from")})}
        ${y(this.t("to"),"to",n,{type:"date",onChange:e("to")})}
        <span class="gap"></span>
        ${l.length?b(this.t("download"),"download",()=>this.download(l)):p}
      </div>
      ${this.holder?c`<h2>${this.holder.name}</h2>`:p}
      ${l.length?T(d,l.slice(0,us).map(m=>this.row(m))):p}
      ${l.length>us?c`<p class="quiet">${this.t("downloadForAll")}</p>`:p}
      ${this.entries?.length===0?E("wallet-outline",this.t("noRows"),this.t("noEntriesAdvice")):p}
    </div>`}row(t){let{decimals:e,unit:r}=this.walletOf(t),o=a=>typeof a=="number"?`${(a/10**e).toFixed(e)} ${r??""}`:"",n=t.state==="applied"?"":` (${this.site.word("state",t.state)})`;return[this.site.clock.stamp(String(t.time)),t.uid,this.site.nameOf("wallets",t.wallet),this.site.word("operation",t.operation)+n,o(t.amount),o(t.balance),this.site.nameOf("readers",t.reader)]}walletOf(t){return this.site.bridge.wallets.find(e=>e.id===t.wallet)??{decimals:0,unit:""}}download(t){let e=["entry","time","wallet","uid","reader","operation","state","amount","balance","unit"],r=o=>{let{decimals:n,unit:a}=this.walletOf(o),d=[o.amount,o.balance].map(m=>typeof m=="number"?m/10**n:null),l=this.site.clock.stamp(String(o.time));return[o.entry,l,o.wallet,mt(String(o.uid)),o.reader,o.operation,o.state,...d,a]};R("ledger",e,[...t].reverse().map(r))}};u([f()],ct.prototype,"filters",2),u([f()],ct.prototype,"entries",2),u([f()],ct.prototype,"holder",2),ct=u([w("tapgate-wallets")],ct);var ee={people:B`tapgate-people`,groups:B`tapgate-groups`,doors:B`tapgate-doors`,timetable:B`tapgate-timetable`,register:B`tapgate-register`,reports:B`tapgate-reports`,wallets:B`tapgate-wallets`,log:B`tapgate-log`},ar=3e3,U=class extends M{constructor(){super(...arguments);this.narrow=!1;this.chosen="";this.problem="";this.listeners=new Set}connectedCallback(){super.connectedCallback(),this.hasUpdated&&this.subscribe()}disconnectedCallback(){super.disconnectedCallback(),this.hass.connected&&this.subscription?.then(t=>t?.()).catch(()=>{}),this.subscription=void 0}shouldUpdate(t){if((!t.has("hass")||Ye(t.get("hass"),this.hass))&&t.has("hass")&&t.size===1)return!1;this.hass.connected?this.subscription||this.subscribe():this.subscription=void 0,this.style.colorScheme=this.hass.themes.darkMode?"dark":"light";let r=this.bridges?.find(n=>n.entry_id===this.chosen)??this.bridges?.[0],o=!!r?.online&&this.hass.connected;return this.site=r&&new te(this.hass,{...r,online:o},this.listeners),!0}render(){let t=zt(Ot,this.hass.language),e=this.route?.path.split("/")[1]??"",r=Object.keys(ee).includes(e)?e:"people",o=()=>this.dispatchEvent(new Event("hass-toggle-menu",{bubbles:!0,composed:!0}));return c`<header>
        ${this.narrow?c`<button class="menu" aria-label=${t("menu")} @click=${o}><ha-icon icon="mdi:menu"></ha-icon></button>`:p}
        <h1>Tapgate</h1>
        ${(this.bridges?.length??0)>1?this.picker(t("bridge")):p}
        <nav>
          ${Object.keys(ee).map(n=>c`<a href="${this.route?.prefix}/${n}" aria-current=${n===r?"page":"false"}>${t(n)}</a>`)}
        </nav>
      </header>
      <main class="stack">
        ${this.problem?c`<p class="alert" role="alert">${this.problem}</p>`:p}
        ${this.bridges?.length===0?E("lan-connect",t("noBridge"),t("noBridgeAdvice")):p}
        ${this.site?.bridge.online===!1?c`<p class="alert" role="alert">${t("offline")}</p>`:p}
        ${this.site&&Ve(this.site.bridge.entry_id,Ke`<${ee[r]} .site=${this.site}></${ee[r]}>`)}
      </main>`}picker(t){return c`<select aria-label=${t} @change=${r=>{this.chosen=r.target.value}}>
      ${this.bridges?.map(r=>c`<option value=${r.entry_id}>${r.name}</option>`)}
    </select>`}subscribe(){let t={type:"tapgate/subscribe"};this.subscription=this.hass.connection.subscribeMessage(e=>this.take(e),t,{resubscribe:!1}).catch(e=>{this.problem=Ct(e),setTimeout(()=>this.isConnected&&this.hass.connected&&this.subscribe(),ar)})}take({bridges:t,entry_id:e,event:r}){if(t&&([this.bridges,this.problem]=[t,""]),r&&e===this.site?.bridge.entry_id)for(let o of this.listeners)o(r)}};U.styles=[Yt,L`
      :host { min-height: 100vh; background: var(--primary-background-color); }
      header {
        position: sticky; top: 0; z-index: 2; display: flex; flex-wrap: wrap; align-items: center;
        gap: 0 16px; padding: 0 16px; border-bottom: 1px solid var(--divider-color);
        background: var(--app-header-background-color); color: var(--app-header-text-color);
      }
      h1 { margin: 0; font-size: 20px; font-weight: 400; line-height: 55px; }
      .menu { padding: 0 8px; border: none; background: none; }
      .menu ha-icon { --mdc-icon-size: 24px; }
      select { color: var(--primary-text-color); }
      nav { display: flex; flex: 1 1 600px; overflow-x: auto; }
      nav a {
        padding: 0 14px; border-bottom: 3px solid transparent; line-height: 52px;
        color: inherit; font-weight: 500; text-decoration: none; white-space: nowrap;
        outline-offset: -4px;
      }
      nav a[aria-current="page"] { border-color: var(--primary-color); }
      main { max-width: 1200px; margin: auto; padding: 20px 16px 48px; }
    `],u([_({attribute:!1})],U.prototype,"hass",2),u([_({type:Boolean})],U.prototype,"narrow",2),u([_({attribute:!1})],U.prototype,"route",2),u([f()],U.prototype,"bridges",2),u([f()],U.prototype,"chosen",2),u([f()],U.prototype,"problem",2),U=u([w("tapgate-panel")],U);export{U as TapgatePanel};
/*! Bundled license information:

@lit/reactive-element/css-tag.js:
  (**
   * @license
   * Copyright 2019 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/reactive-element.js:
lit-html/lit-html.js:
lit-element/lit-element.js:
@lit/reactive-element/decorators/custom-element.js:
@lit/reactive-element/decorators/property.js:
@lit/reactive-element/decorators/state.js:
@lit/reactive-element/decorators/event-options.js:
@lit/reactive-element/decorators/base.js:
@lit/reactive-element/decorators/query.js:
@lit/reactive-element/decorators/query-all.js:
@lit/reactive-element/decorators/query-async.js:
@lit/reactive-element/decorators/query-assigned-nodes.js:
lit-html/directive.js:
lit-html/directives/repeat.js:
  (**
   * @license
   * Copyright 2017 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/is-server.js:
  (**
   * @license
   * Copyright 2022 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

@lit/reactive-element/decorators/query-assigned-elements.js:
lit-html/directives/keyed.js:
  (**
   * @license
   * Copyright 2021 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/directive-helpers.js:
lit-html/static.js:
lit-html/directives/live.js:
  (**
   * @license
   * Copyright 2020 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)

lit-html/directives/if-defined.js:
lit-html/directives/style-map.js:
  (**
   * @license
   * Copyright 2018 Google LLC
   * SPDX-License-Identifier: BSD-3-Clause
   *)
*/
